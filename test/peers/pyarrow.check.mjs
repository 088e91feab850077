// Arrow and Parquet against their readers in Python, and scanFrames against NumPy.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { convert, scan, SCAN_FIELDS, scanFrames } from 'daqio';
import fc from 'fast-check';
import { scratch } from '../support/files.mjs';
import { askPython } from '../support/production.mjs';
import { configRecord, payload, record, rogueFile } from '../support/rogue.mjs';
import { simulated } from '../support/runs.mjs';

const runs = Array(3).fill(simulated({ events: 1000, channels: 1, samples: 1836 }));
const payloads = Array.from({ length: 3000 }, (_, i) => payload(4 + 2 * (i % 700), i));
const rogue = rogueFile([configRecord('root:\n  Gain: 3\n'), ...payloads.map((data) => record(data))]);
const layout = { frame: 'uint32', samples: 'int16[]' };

const tasks = [];
const ask = (...task) => tasks.push(task) - 1;
async function converted(sources, ending, options) {
  const path = scratch(`out.${ending}`);
  await convert(sources, path, { onWarning() {}, ...options });
  return path;
}

const formats = [];
for (const [ending, compression] of [['arrow'], ['parquet'], ['parquet', 'gzip'], ['parquet', 'none']]) {
  const write = (sources, options) => converted(sources, ending, { compression, ...options });
  const some = [await write(runs[0], { events: [0, 0] }), await write(runs[0], { events: [0, 9] })];
  formats.push({
    label: `${ending} ${compression ?? ''}`,
    traces: ask('describe', await write(runs, { fields: SCAN_FIELDS })),
    records: ask('describe', await write(rogue, { configChannel: 1 })),
    frames: ask('describe', await write(rogue, { configChannel: 1, layout })),
    dataset: ask('count_dataset', some, ending),
  });
}
const traceTotals = ask(
  'totals',
  await converted([...runs, ...runs, ...runs, ...runs], 'parquet'),
  'eventnumber',
  'waveform',
);
const frameTotals = ask('totals', await converted(rogue, 'parquet', { configChannel: 1, layout }), 'frame', 'samples');

const types = ['int8', 'uint8', 'int16', 'uint16', 'int32', 'uint32', 'int64', 'uint64', 'float32', 'float64'];
const randomField = fc.record({
  type: fc.constantFrom(...types),
  isBig: fc.boolean(),
  count: fc.option(fc.integer({ min: 1, max: 9 })),
});
const layouts = fc.sample(fc.tuple(fc.array(randomField, { minLength: 1, maxLength: 7 }), fc.nat(9)), {
  seed: 20261224,
  numRuns: 60,
});
const views = layouts.map(([fields, rest], seed) => {
  const bytesOf = ({ type }) => Number(/\d+/.exec(type)) / 8;
  const size = fields.reduce((sum, field) => sum + bytesOf(field) * (field.count ?? 1), 0);
  const rows = Array.from({ length: 50 }, (_, i) => payload(size, 100 * seed + i));
  const own = fields.map((field, i) => {
    const brackets = i === rest ? '[]' : field.count ? `[${field.count}]` : '';
    return [`f${i}`, `${field.type}${field.isBig && bytesOf(field) > 1 ? 'be' : ''}${brackets}`];
  });
  const numpy = fields.map((field, i) => [
    `f${i}`,
    `${field.isBig ? '>' : '<'}${field.type[0]}${bytesOf(field)}`,
    field.count ?? 1,
  ]);
  const task = ask('view_payloads', Buffer.concat(rows).toString('hex'), numpy);
  return { task, layout: Object.fromEntries(own), path: rogueFile(rows.map((data) => record(data))) };
});

const answers = askPython('pyarrow_peer.py', tasks);
const { columns } = await scan(runs, { fields: SCAN_FIELDS, onWarning() {} }).collect();
const sum = (values) => values.reduce((a, b) => a + b, 0);
const frameNumbers = payloads.map((data) => data.readUInt32LE(0));
const sampleSums = payloads.map((data) => sum(new Int16Array(Uint8Array.from(data.subarray(4)).buffer)));

for (const { label, ...asked } of formats) {
  const [traces, records, frames, dataset] = Object.values(asked).map((task) => answers[task]);

  test(`${label}: pyarrow reads every field of scan, and the Configs`, () => {
    for (const field of SCAN_FIELDS) {
      const values = [...columns[field === 'waveform' ? 'wf_sum' : field]];
      const asJson = (value) => (typeof value === 'bigint' ? String(value) : Number.isNaN(value) ? null : value);
      assert.deepEqual(traces.columns[field], values.map(asJson), field);
    }
    assert.match(traces.types.waveform, /^fixed_size_list<item: uint16( not null)?>\[1836\]$/);
    assert.deepEqual([traces.types.unix_time_utc_nsec, traces.types.trace_idx], ['timestamp[ns, tz=UTC]', 'uint16']);
    assert.equal(traces.config.eventsamples, 1836);
    assert.deepEqual(
      traces.configs.map((entry) => entry.first_row),
      [0, 1000, 2000],
    );
  });

  test(`${label}: pyarrow reads Rogue payloads, whole and by a layout, with the config`, () => {
    assert.deepEqual(
      records.columns.payload,
      payloads.map((data) => data.toString('hex')),
    );
    assert.deepEqual([frames.columns.frame, frames.columns.samples], [frameNumbers, sampleSums]);
    assert.deepEqual(
      [records.types.payload, frames.types.frame, frames.config],
      ['binary', 'uint32', { root: { Gain: 3 } }],
    );
  });

  test(`${label}: a file with no rows joins a dataset`, () => assert.equal(dataset, 9));
}

test('pandas, polars and DuckDB read Parquet', () => {
  assert.deepEqual(answers[traceTotals], Array(3).fill([4 * sum(columns.eventnumber), 4 * sum(columns.wf_sum)]));
  assert.deepEqual(answers[frameTotals], Array(3).fill([sum(frameNumbers), sum(sampleSums)]));
});

test('NumPy agrees with scanFrames on random layouts', async () => {
  for (const { task, layout, path } of views) {
    const batch = await scanFrames(path, { layout, configChan: null }).collect();
    const hexOf = ({ buffer, byteOffset, byteLength }) => Buffer.from(buffer, byteOffset, byteLength).toString('hex');
    const ours = Object.entries(batch.columns).map(([name, column]) => [name, hexOf(column.data ?? column)]);
    assert.deepEqual(Object.fromEntries(ours), answers[task], JSON.stringify(layout));
  }
});
