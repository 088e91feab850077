// LH5 against legend-daq2lh5, Arrow against cp, Parquet against pyarrow, and the memory of each.
// Each conversion is timed from its call to its return, with the packages loaded and the output in the page cache.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { convert, scan } from 'daqio';
import { folder, median, report, seconds } from './measure.mjs';
import { peer } from './recorded.mjs';
import { daqioPeak, runOf } from './runs.mjs';

const out = (ending) => join(folder, `converted-${process.pid}.${ending}`);

/** Freeing the last output's pages takes time of its own. */
async function timed(ending, work) {
  rmSync(out(ending), { force: true });
  return seconds(() => work(out(ending)));
}

function check(run, ending) {
  let sum = 0;
  for (const { columns } of scan(run.path, { fields: ['wf_sum'] })) for (const value of columns.wf_sum) sum += value;
  assert.equal(peer('sum', out(ending)), sum);
}

async function lh5(run, compression, atLeast, repeats) {
  const work = (path) => convert(run.path, path, { compression });
  const first = await timed('lh5', work);
  check(run, 'lh5');
  const bytes = statSync(out('lh5')).size;
  const pairs = [];
  for (let i = 0; i < repeats; i++) {
    rmSync(out('lh5'));
    const theirs = peer('build', run.path, out('lh5'), compression);
    pairs.push({ ...theirs, ours: await timed('lh5', work) });
  }
  const [theirs, ours] = ['seconds', 'ours'].map((key) => median(pairs.map((pair) => pair[key])));
  const sizes = `${(bytes / 1e6).toFixed(0)} against ${(pairs[0].bytes / 1e6).toFixed(0)} MB`;
  const note = `${ours.toFixed(2)} s (first call ${first.toFixed(2)}) against ${theirs.toFixed(2)} s; ${sizes}`;
  report(`LH5, ${run.label}, ${compression}, to legend-daq2lh5`, theirs / ours, 'x', { atLeast, note });
}

async function arrow(run) {
  const work = (path) => convert(run.path, path);
  await timed('arrow', work);
  check(run, 'arrow');
  const ratios = [];
  for (let i = 0; i < 9; i++) {
    const copy = await timed('arrow', (path) => execFileSync('cp', [run.path, path]));
    ratios.push(copy / (await timed('arrow', work)));
  }
  report(`Arrow with waveforms, ${run.label}, to cp`, median(ratios), 'x', { atLeast: 0.5 });
}

async function parquet(run, label, fields) {
  const work = (path) => convert(run.path, path, { fields });
  await timed('arrow', work);
  const theirs = peer('parquet', out('arrow'), out('parquet'));
  const ours = median([await timed('parquet', work), await timed('parquet', work), await timed('parquet', work)]);
  if (!fields) check(run, 'parquet');
  const sizes = `${(statSync(out('parquet')).size / 1e6).toFixed(0)} against ${(theirs.bytes / 1e6).toFixed(0)} MB`;
  const note = `${ours.toFixed(2)} against ${theirs.seconds.toFixed(2)} s; ${sizes}`;
  report(`Parquet ${label}, ${run.label}, to pyarrow`, theirs.seconds / ours, 'x', { atLeast: 0.5, note });
}

async function memory(run, ending, ...options) {
  let peak;
  const time = await timed(ending, (path) => (peak = daqioPeak('convert', run.path, path, ...options)));
  const note = `the whole command takes ${time.toFixed(2)} s`;
  report([run.label, ending, ...options].join(' '), peak, 'MB', { atMost: ending === 'parquet' ? 300 : 500, note });
}

try {
  for (const [run, factor] of [
    [await runOf(1, 1836), 10],
    [await runOf(123, 8192), 3],
  ]) {
    await lh5(run, 'none', factor, 1);
    await lh5(run, 'gzip', 1, 1);
    await arrow(run);
    await memory(run, 'lh5', '--compression=none');
    await memory(run, 'lh5', '--compression=zstd', '--by-channel');
    await memory(run, 'arrow');
  }
  const [germanium, camera] = [await runOf(1, 1836), await runOf(1764, 128)];
  await parquet(germanium, 'with waveforms');
  await parquet(camera, 'of numbers', [
    'eventnumber',
    'unix_time_utc_nsec',
    'trace_idx',
    'fpga_baseline',
    'fpga_energy',
  ]);
  for (const run of [germanium, camera]) await memory(run, 'parquet');
  await memory(camera, 'lh5', '--by-channel');
} finally {
  for (const ending of ['lh5', 'arrow', 'parquet']) rmSync(out(ending), { force: true });
}
