// Reading and writing .zst against the zstd command, both on all cores.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { copy, fcio_open, scan, simulate } from 'daqio';
import { cachedFile, folder, paired, report } from './measure.mjs';

const EVENTS = Math.ceil((Number(process.env.DAQIO_BENCH_MB ?? 400) * 1e6) / 24_150);
const plain = await cachedFile(`compressible-${EVENTS}.fcio`, (path) =>
  simulate(path, { channels: 6, samples: 2000, events: EVENTS, overwrite: true }),
);
const [ours, theirs] = ['seekable', 'single'].map((name) => join(folder, `${name}-${process.pid}.fcio.zst`));
const speed = ({ seconds }) => `${(statSync(plain).size / 1e9 / seconds).toFixed(2)} GB/s`;

function sumOfMaxima(path) {
  let sum = 0;
  for (const { columns } of scan(path, { fields: ['wf_max'] })) for (const value of columns.wf_max) sum += value;
  return sum;
}

function countEvents(path) {
  let count = 0;
  for (const event of fcio_open(path, { reuse: true }).events) count += Math.sign(event.num_traces);
  return count;
}

try {
  const writing = await paired(
    () => execFileSync('zstd', ['-q', '-f', '-3', '-T0', plain, '-o', theirs]),
    () => copy(plain, ours, { overwrite: true }),
    3,
  );
  const expected = sumOfMaxima(plain);
  for (const path of [ours, theirs]) assert.equal(sumOfMaxima(path), expected);
  assert.equal(countEvents(ours), EVENTS);
  report('copy to .zst, to zstd -T0', writing.ratio, 'x', { atLeast: 0.9, note: speed(writing) });
  report('its size, above that of zstd', 100 * (statSync(ours).size / statSync(theirs).size - 1), '%', { atMost: 3 });

  for (const [label, path, work, atLeast] of [
    ['scan of our .zst', ours, sumOfMaxima, 1.6],
    ['the event loop over our .zst', ours, countEvents],
    ['scan of one zstd frame', theirs, sumOfMaxima],
  ]) {
    const reading = await paired(
      () => execFileSync('zstd', ['-q', '-t', path]),
      () => work(path),
      5,
    );
    report(`${label}, to zstd -t`, reading.ratio, 'x', { atLeast, note: speed(reading) });
  }
} finally {
  for (const path of [ours, theirs]) rmSync(path, { force: true });
}
