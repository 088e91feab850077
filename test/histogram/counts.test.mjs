import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { test } from 'node:test';
import { Histogram, histogram, PULSE_FIELDS, scan, SCAN_FIELDS } from 'daqio';
import fc from 'fast-check';
import { scratch } from '../support/files.mjs';
import { pulserRun, simulated, written } from './support.mjs';

const run = simulated({ events: 1500, sparse: true });

test('every scalar field counts what scan gives, with any threads', async () => {
  for (const field of SCAN_FIELDS.filter((name) => name !== 'waveform' && !PULSE_FIELDS.includes(name))) {
    const result = await histogram(run.path, { field, bins: 50, threads: 3, chunkBytes: 9000 });
    const expected = result.channels.map(() => new Float64Array(result.edges.length - 1));
    for (const { columns, length } of scan(run.path, { fields: [field, 'trace_idx'] })) {
      for (let row = 0; row < length; row++) {
        expected[columns.trace_idx[row]][result.edges.findLastIndex((edge) => edge <= columns[field][row])]++;
      }
    }
    assert.deepEqual(
      result.channels.map(({ counts }) => counts),
      expected,
      field,
    );
    assert.ok(result.edges.length <= 51);
    assert.deepEqual(await histogram(run.path, { field, bins: 50, threads: 1 }), result, field);
  }
});

test('a bin holds its lower edge, and nothing is dropped', async () => {
  const path = pulserRun([-1, 0, 0.5, 1, 3.5, 4, 9, NaN, Infinity, -Infinity]);
  const figures = ({ channels: [one] }) => [[...one.counts], one.underflow, one.overflow, one.nan, one.entries];
  const fixed = await histogram(path, { field: 'pulser', range: [0, 4], bins: 4 });
  assert.deepEqual(figures(fixed), [[2, 1, 0, 1], 2, 3, 1, 10]);
  const auto = await histogram(path, { field: 'pulser', bins: 4 });
  assert.deepEqual([...auto.edges], [-4, 0, 4, 8, 12]);
  assert.deepEqual(figures(auto), [[1, 4, 1, 1], 1, 1, 1, 10]);
});

test('a time just below an edge stays below it, where a double would round it up', async () => {
  const path = written((writer) => {
    writer.putConfig({ adcs: 1, eventsamples: 1 });
    writer.putEvent({ timestamp: [0, 1_699_999_999, 249_999_999, 0], trace: [[0]] });
  });
  const { channels } = await histogram(path, { field: 'fpga_time_nsec', range: [1.6e18, 1.8e18], bins: 2 });
  assert.deepEqual([...channels[0].counts], [1, 0]);
});

test('a range alone gives bins of whole counts', async () => {
  for (const [high, bins] of [
    [3000, 3000],
    [24000, 4000],
    [65536, 4096],
  ]) {
    assert.equal((await histogram(run.path, { field: 'fpga_energy', range: [0, high] })).binning.bins, bins);
  }
});

test('any split into files merges into the result of one pass, through JSON too', async () => {
  const value = fc.oneof(fc.float(), fc.integer({ min: -300, max: 300 }), fc.float({ min: -2, max: 2 }));
  const binning = fc.record({ bins: fc.integer({ min: 2, max: 40 }), range: fc.constantFrom(undefined, [-1.7, 99]) });
  const files = fc.array(fc.array(value, { maxLength: 6 }), { minLength: 1, maxLength: 4 });
  const property = fc.asyncProperty(files, binning, async (lists, bins) => {
    const [paths, options] = [lists.map(pulserRun), { field: 'pulser', ...bins }];
    const whole = await histogram(paths, options);
    const parts = await Promise.all(paths.map((path) => histogram(path, options)));
    const saved = parts.reverse().map((part) => Histogram.fromJSON(JSON.parse(JSON.stringify(part))));
    assert.deepEqual(Histogram.merge(saved), whole);
    assert.deepEqual(
      saved.reduce((a, b) => Histogram.merge([a, b])),
      whole,
    );
    assert.equal(whole.channels[0]?.entries ?? 0, lists.flat().length);
  });
  await fc.assert(property, { seed: 5, numRuns: 80 });
});

test('results of different things do not merge', async () => {
  const first = await histogram(run.path, { field: 'wf_noise' });
  for (const other of [{ field: 'wf_max' }, { range: [0, 9] }, { baselineSamples: 3 }]) {
    const second = await histogram(run.path, { field: 'wf_noise', ...other });
    assert.throws(() => Histogram.merge([first, second]), /cannot be merged with one of wf_noise/);
  }
});

test('detectors of different streams or cards never share a spectrum', async () => {
  const path = written((writer) => {
    for (const [streamid, card] of [
      [1, 7],
      [2, 7],
      [1, 8],
      [1, 7],
    ]) {
      writer.putConfig({ adcs: 1, eventsamples: 1, streamid, tracemap: [(card << 16) | 3] });
      writer.putEvent({ trace: [[5]] });
    }
  });
  const { channels } = await histogram(path, { field: 'wf_max' });
  const found = channels.map((one) => [one.streamid, one.card_address, one.card_channel, one.entries]);
  assert.deepEqual(found, [
    [1, 7, 3, 2],
    [1, 8, 3, 1],
    [2, 7, 3, 1],
  ]);
});

test('a cut input counts its whole events, and says what it lost', async () => {
  const path = scratch('cut.fcio', readFileSync(pulserRun([1, 2, 3, 4, 5])).subarray(0, -9));
  const damage = [];
  const result = await histogram(path, { field: 'wf_max', onDamage: (error) => damage.push(error) });
  assert.equal(result.lost_bytes, damage[0].lost_bytes);
  assert.equal(result.channels[0].entries, 4);
  await assert.rejects(histogram(path, { field: 'wf_max', strict: true }), { code: 'ERR_DAQ_TRUNCATED' });
});

test('a live source can be watched and aborted', async (t) => {
  const server = createServer((socket) => socket.on('error', () => {}).write(readFileSync(run.path)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close());
  const peer = `tcp://connect/${server.address().port}/127.0.0.1`;
  const whole = await histogram(run.path, { field: 'wf_max' });
  const stopper = new AbortController();
  let latest;
  const onProgress = (progress) => {
    latest = progress;
    if (progress.snapshot().channels[0]?.run_time_nsec === run.run_time_nsec) stopper.abort('enough');
  };
  await assert.rejects(histogram(peer, { field: 'wf_max', onProgress, signal: stopper.signal }), /enough/);
  assert.deepEqual(latest.snapshot(), whole);
  await assert.rejects(histogram(peer, { field: 'wf_max', onProgress: () => assert.fail('listener') }), /listener/);
});

test('misuse names the option', async () => {
  const refuses = (options, message) => assert.rejects(histogram(run.path, { field: 'wf_max', ...options }), message);
  await refuses({ field: 'waveform' }, /field must be one of/);
  await refuses({ range: [3, 3] }, /range must be finite and rising/);
  await refuses({ range: [1e18, 1e18 + 1024], bins: 100 }, /range must be wide enough/);
  await refuses({ bins: 1 }, /bins must be an integer from 2/);
  await refuses({ bin: 5 }, /options has no 'bin'/);
  await refuses({ streamid: 9 }, /streamid must be that of a stream/);
});
