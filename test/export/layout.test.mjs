// --layout gives the same numbers in convert, dump and hist.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { gunzipSync } from 'node:zlib';
import { tableFromIPC } from 'apache-arrow';
import { Histogram, histogram } from 'daqio';
import { daqio } from '../support/files.mjs';
import { configRecord, record, rogueFile } from '../support/rogue.mjs';
import { simulated } from '../support/runs.mjs';
import { converted } from './support.mjs';

const LAYOUT = 'frame:uint32,_pad:uint8[1],samples:int16[]';
const samplesOf = (i) => [i % 100, -(i % 7), 300];
const data = (i) =>
  Buffer.concat([
    Buffer.from(Uint32Array.of(i).buffer),
    Buffer.of(9),
    Buffer.from(Int16Array.from(samplesOf(i)).buffer),
  ]);
const numbers = Array.from({ length: 30_000 }, (_, i) => i);
const records = numbers.map((i) => record(data(i), { channel: 2 * (i % 2) }));
const run = rogueFile([configRecord('root:\n  Gain: 3\n'), ...records]);
const options = { layout: LAYOUT, configChannel: 1 };
const flags = ['--layout', LAYOUT, '--config-channel', 1];

test('Arrow has typed columns and the config, and can be read as a stream too', async () => {
  const bytes = readFileSync((await converted(run, 'out.arrow', options)).path);
  const table = tableFromIPC(bytes);
  assert.deepEqual([...table.getChild('frame')], numbers);
  assert.deepEqual([...table.getChild('samples').get(29_999)], samplesOf(29_999));
  assert.deepEqual(JSON.parse(table.schema.metadata.get('daqio.config')), { root: { Gain: 3 } });
  assert.equal(tableFromIPC(bytes.subarray(8)).numRows, numbers.length);
});

test('an Arrow file with no rows has the width of its waveforms', async () => {
  const { path } = await converted(simulated({ samples: 77 }), 'out.arrow', { events: [0, 0] });
  assert.equal(tableFromIPC(readFileSync(path)).getChild('waveform').type.listSize, 77);
});

test('CSV is the same in a .gz file, on standard output and from dump', async () => {
  const lines = ['frame,samples', ...numbers.map((i) => `${i},${samplesOf(i).join(' ').replace('-0', '0')}`), ''].join(
    '\n',
  );
  const { path } = await converted(run, 'out.csv.gz', { ...options, fields: ['frame', 'samples'] });
  assert.equal(String(gunzipSync(readFileSync(path))), lines);
  assert.equal(daqio(['convert', run, '-', ...flags, '--fields', 'frame,samples']).stdout, lines);
  assert.equal(daqio(['dump', run, '--csv', ...flags, '--fields', 'frame,samples']).stdout, lines);
});

test('hist counts a number, or every element of an array, for each channel', async () => {
  const result = await histogram(run, { ...options, field: 'samples', range: [-10, 310], bins: 320 });
  assert.deepEqual(
    result.channels.map(({ trace_idx, entries }) => [trace_idx, entries]),
    [
      [0, 45_000],
      [2, 45_000],
    ],
  );
  const expected = new Float64Array(320);
  for (const i of numbers) if (i % 2 === 1) for (const value of samplesOf(i)) expected[value + 10]++;
  assert.deepEqual(result.channels[1].counts, expected);
  const saved = Histogram.fromJSON(JSON.parse(daqio(['hist', run, ...flags, '--field', 'frame', '--json']).stdout));
  assert.deepEqual([saved.origin, saved.channels[0].entries], ['layout', 15_000]);
  assert.match(daqio(['hist', run, ...flags]).stderr, /--field must name one of the layout's fields: frame, samples/);
});

test('a record that does not fit is an error, or is counted on request, in each of them', async () => {
  const misfit = rogueFile([records[0], record('abc'), records[1]]);
  const commands = [
    ['convert', misfit, '-'],
    ['dump', misfit],
    ['hist', misfit, '--field', 'frame'],
  ];
  for (const command of commands) {
    const refused = daqio([...command, '--layout', LAYOUT]);
    assert.equal(refused.status, 1);
    assert.match(refused.stderr, /at byte 19: .*has 3 bytes, but the layout takes 5/);
    const skipped = daqio([...command, '--layout', LAYOUT, '--skip-misfits']);
    assert.equal(skipped.status, 0);
    assert.match(skipped.stderr, /1 record does not fit the layout/);
  }
  const { rows, misfits } = await converted(misfit, 'out.parquet', { layout: LAYOUT, skipMisfits: true });
  assert.deepEqual([rows, misfits], [2, 1]);
});

test('options for the other format are refused', () => {
  for (const command of [
    ['convert', simulated(), '-', '--layout', LAYOUT],
    ['dump', run, '--where', 'wf_max=1:'],
    ['hist', simulated(), '--layout', 'a:uint8[]'],
  ]) {
    const { status, stderr } = daqio(command);
    assert.equal(status, 2, stderr);
    assert.match(stderr, /--(layout|where) is (not )?for/);
  }
});
