// histogram() against R, the speed of one thread that only reads the file.
import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { histogram } from 'daqio';
import { bareRead, paired, report } from './measure.mjs';
import { daqioPeak, runOf } from './runs.mjs';

for (const run of [await runOf(1, 1836), await runOf(123, 8192)]) {
  const work = () => histogram(run.path, { field: 'wf_amplitude' });
  const totals = (await work()).channels.map(({ counts }) => counts.reduce((a, b) => a + b));
  assert.deepEqual(totals, Array(run.channels).fill(run.events));
  const { ratio, seconds } = await paired(() => bareRead(run.path), work);
  report(`hist of wf_amplitude, ${run.label}`, ratio, 'R', { atLeast: 1.1, note: `${(1000 * seconds).toFixed(0)} ms` });
  const json = `${run.path}.json`;
  report(`its memory`, daqioPeak('hist', run.path, '--field', 'wf_amplitude', '-fo', json), 'MB', { atMost: 500 });
  rmSync(json);
}
