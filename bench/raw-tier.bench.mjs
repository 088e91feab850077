// The raw tier of production.json against legend-daq2lh5, on the recorded p14 events repeated. Needs ../shared.
// Both use zstd at level 3, as production does. The peer is timed on 100 MB, after a first call has compiled it.
import assert from 'node:assert/strict';
import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { convert } from 'daqio';
import { folder, median, report, seconds } from './measure.mjs';
import { peer, repeated, shared } from './recorded.mjs';
import { daqioPeak } from './runs.mjs';

const [recorded, outSpec] = [
  shared('data/orca/l200-p14-r004-cal-20250606T010224Z.orca'),
  shared('data/raw-tier/production.json'),
];
const output = join(folder, `raw-${process.pid}.lh5`);
const options = { outSpec, compression: 'zstd', level: 3 };

try {
  for (const gigabytes of [1, 10]) {
    const { path } = await repeated(recorded, gigabytes * 1e9);
    const peak = daqioPeak('convert', path, output, '-f', '--out-spec', outSpec, '--compression=zstd', '--level=3');
    report(`memory on ${gigabytes} GB`, peak, 'MB', { atMost: 300 });
    if (gigabytes > 1) rmSync(path);
  }
  const [small, large] = [await repeated(recorded, 100e6), await repeated(recorded, 1e9)];
  rmSync(output);
  const theirs = peer('production', recorded, small.path, outSpec, output);
  const theirSpeed = statSync(small.path).size / 1e6 / theirs.seconds;
  const [times, delay] = [[], monitorEventLoopDelay({ resolution: 1 })];
  for (let i = 0; i < 6; i++) {
    rmSync(output);
    // The first call loads the code.
    if (i === 1) delay.enable();
    const work = async () =>
      assert.equal((await convert(large.path, output, options)).rows / large.copies, theirs.rows / small.copies);
    times.push(await seconds(work));
    delay.disable();
  }
  const speed = statSync(large.path).size / 1e6 / median(times);
  const note = `${speed.toFixed(0)} against ${theirSpeed.toFixed(1)} MB/s`;
  report('production.json, to legend-daq2lh5', speed / theirSpeed, 'x', { atLeast: 40, note });
  report("the event loop's wait, 99th percentile", delay.percentile(99) / 1e6, 'ms', {
    atMost: 5,
    note: `longest ${(delay.max / 1e6).toFixed(1)} ms`,
  });
} finally {
  rmSync(output, { force: true });
}
