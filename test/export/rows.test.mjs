import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { tableFromIPC } from 'apache-arrow';
import { SCAN_FIELDS } from 'daqio';
import fc from 'fast-check';
import { linesOf } from '../../dist/tasks/convert/rows/text-rows.js';
import { pulserRun, simulated } from '../histogram/support.mjs';
import { config, event, orca, stream } from '../support/fcio.mjs';
import { batch, payload, record } from '../support/rogue.mjs';
import { converted, scanned } from './support.mjs';

const textOf = async (...args) => readFileSync((await converted(...args)).path, 'utf8');
const tableOf = async (sources, options) =>
  tableFromIPC(readFileSync((await converted(sources, 'out.arrow', options)).path));
const run = simulated({ events: 60, sparse: true }).path;

test('CSV, NDJSON and Arrow hold every field exactly', async () => {
  const pulse = {
    baselineSamples: 8,
    tau: 100,
    rise: 4,
    flat: 2,
    pickoff: 5,
    tailStart: 30,
    chargeStart: 9,
    chargeEnd: 20,
  };
  const options = { fields: SCAN_FIELDS, channels: [0, 2], events: [5, 50], pulse };
  const [header, ...lines] = (await textOf([run, run], 'out.csv', options)).trimEnd().split('\n');
  const objects = (await textOf([run, run], 'out.ndjson', options))
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  const table = await tableOf([run, run], options);
  assert.equal(header, SCAN_FIELDS.join());
  SCAN_FIELDS.forEach((field, i) => {
    const expected = scanned([run, run], field, { channels: options.channels, events: options.events, pulse });
    assert.deepEqual(
      lines.flatMap((line) => line.split(',')[i].split(' ')),
      expected.map(String),
      field,
    );
    assert.deepEqual(
      objects.flatMap((object) => object[field]),
      field.endsWith('_nsec') ? expected.map(String) : expected.map((value) => (Number.isNaN(value) ? null : value)),
    );
    const [data] = table.getChild(field).data;
    assert.deepEqual([...(data.children[0] ?? data).values.subarray(0, expected.length)], expected, field);
  });
  assert.equal(JSON.parse(table.schema.metadata.get('daqio.config')).eventsamples, 40);
});

test('any number has the text that JavaScript gives it', () => {
  const nearPower = fc
    .tuple(fc.bigInt(0n, 18n), fc.bigInt(-2n, 2n), fc.bigInt(-9n, 9n))
    .map(([power, step, factor]) => factor * 10n ** power + step);
  const integers = fc.oneof(
    fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
    nearPower,
    fc.bigInt(-9n, 9n).map((n) => n << 32n),
  );
  const property = fc.property(integers, fc.oneof(fc.double(), fc.integer(), fc.nat(2 ** 33)), (big, real) => {
    const columns = { big: BigInt64Array.of(big), real: Float64Array.of(real) };
    assert.equal(linesOf({ length: 1, columns }, ['big', 'real'], 'csv'), `${big},${real}\n`);
  });
  fc.assert(property, { seed: 1, numRuns: 4000 });
});

test('NDJSON has null for what JSON lacks', async () => {
  assert.equal(
    await textOf(pulserRun([NaN, 0.5]), 'out.ndjson', { fields: ['pulser'] }),
    '{"pulser":null}\n{"pulser":0.5}\n',
  );
});

test('Arrow takes many batches, and none', async () => {
  const { path } = simulated({ events: 700, samples: 1836 });
  const table = await tableOf(path);
  assert.ok(table.batches.length > 2);
  const sums = Array.from(table.getChild('waveform'), (samples) => samples.toArray().reduce((a, b) => a + b));
  assert.deepEqual(sums, scanned(path, 'wf_sum'));
  assert.equal((await tableOf(path, { channels: [99] })).numRows, 0);
});

test('Arrow keeps the order of small and large batches, and the row at which each Config starts', async () => {
  const runs = [2, 150, 3, 1, 150].map((events, seed) => simulated({ events, seed, samples: 1836 }).path);
  const table = await tableOf(runs);
  const firstSamples = Array.from(table.getChild('waveform'), (samples) => samples.get(0));
  assert.deepEqual(
    firstSamples,
    scanned(runs, 'waveform').filter((_, i) => i % 1836 === 0),
  );
  const configs = table.batches.flatMap(({ metadata }) => JSON.parse(metadata.get('daqio.configs') ?? '[]'));
  assert.deepEqual(
    configs.map(({ first_row, path }) => [first_row, path]),
    runs.map((path, i) => [i && scanned(runs.slice(0, i), 'trace_idx').length, path]),
  );
});

test('streams are told apart, and Arrow refuses waveforms of two lengths', async () => {
  const part = (streamid, samples) =>
    stream(config({ adcs: 1, samples, streamid }), event([Array(samples + 2).fill(1)]));
  const both = orca({ 1: part(1, 2), 2: part(2, 3) });
  assert.equal(await textOf(both, 'out.csv', { fields: ['streamid', 'wf_sum'] }), 'streamid,wf_sum\n1,2\n2,3\n');
  await assert.rejects(tableOf(both), /3 samples come after those of 2/);
  assert.equal((await tableOf(both, { streamid: 2 })).getChild('waveform').type.listSize, 3);
});

test('Rogue records have their header and payload', async () => {
  const payloads = Array.from({ length: 30 }, (_, i) => payload(i % 3 ? 200_000 + i : 0, i));
  const file = Buffer.concat(payloads.map((bytes, i) => record(bytes, { channel: i % 2, flags: i })));
  const table = await tableOf([file, file]);
  assert.deepEqual(
    Array.from(table.getChild('payload'), (bytes) => Buffer.from(bytes)),
    [...payloads, ...payloads],
  );
  assert.equal(
    await textOf(file, 'out.csv', { channels: [1], events: [0, 2] }),
    'offset,channel,flags,error,size\n8,1,1,0,200001\n400027,1,3,0,0\n',
  );
  const batched = record(
    batch('v1', [
      { data: Buffer.from('ab'), tdest: 3 },
      { data: Buffer.from('c'), tdest: 4 },
    ]),
  );
  const lines = await textOf(batched, 'out.ndjson', { batched: true, fields: ['tdest', 'payload'] });
  assert.equal(lines, '{"tdest":3,"payload":"6162"}\n{"tdest":4,"payload":"63"}\n');
  await assert.rejects(converted(file, 'out.lh5'), { code: 'ERR_DAQ_FORMAT' });
  await assert.rejects(tableOf([run, file]), /one table cannot hold both/);
});
