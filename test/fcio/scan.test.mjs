import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { fcio_open, PULSE_FIELDS, scan, SCAN_FIELDS } from 'daqio/fcio';
import fc from 'fast-check';
import { native } from '../../dist/native/index.js';
import * as make from '../support/fcio.mjs';
import { scratch } from '../support/files.mjs';
import { bytesOfRun, check, rowsOf, runs, simulated, writeRun } from '../support/runs.mjs';

const isOfWaveform = (field) => field.startsWith('wf_') || field === 'waveform';

function waveformFields(waveform, count = Math.max(1, Math.floor(waveform.length / 10))) {
  const total = (values) => values.reduce((a, b) => a + b, 0);
  const first = waveform.slice(0, count);
  const [wf_min, wf_max, wf_baseline] = [Math.min(...waveform), Math.max(...waveform), total(first) / count];
  const wf_noise = Math.sqrt(total(first.map((sample) => (sample - wf_baseline) ** 2)) / count);
  const wf_argmax = waveform.indexOf(wf_max);
  return {
    wf_min,
    wf_max,
    wf_argmax,
    wf_sum: total(waveform),
    wf_baseline,
    wf_noise,
    wf_amplitude: wf_max - wf_baseline,
    waveform,
  };
}

/** What `scan` must give, worked out through the record reader. */
function expectedRows(source, { fields, channels, events: [start, end] = [0, Infinity], baselineSamples }) {
  const rows = [];
  const needsSamples = fields.some(isOfWaveform);
  const io = fcio_open(source);
  for (const event of io.events) {
    if (io.event_index < start || io.event_index >= end || (needsSamples && io.tag === 7)) continue;
    event.trace_list.forEach((trace_idx, i) => {
      if (channels && !channels.includes(trace_idx)) return;
      const own = {
        trace_idx,
        event_index: io.event_index,
        file: 0,
        streamid: io.config.streamid,
        rawid: 1e6 * (io.config.streamid % 65536) + 100 * event.card_address[i] + event.card_channel[i],
        ...(needsSamples && waveformFields([...event.trace.row(i)], baselineSamples)),
      };
      rows.push(Object.fromEntries(fields.map((field) => [field, own[field] ?? event[field][i] ?? event[field]])));
    });
  }
  return rows;
}

function assertScans(source, options) {
  const [actual, expected] = [rowsOf(source, options), expectedRows(source, options)];
  assert.equal(actual.length, expected.length);
  // The scan's sums are exact, and the plain formula's are not.
  expected.forEach((row, i) => {
    if (Math.abs(row.wf_noise - actual[i].wf_noise) <= 1e-12 * row.wf_noise + 1e-9) row.wf_noise = actual[i].wf_noise;
  });
  assert.deepEqual(actual, expected);
}

test("any fields, channels and range give the reader's values, however the file is shared out", () => {
  const options = fc.record({
    fields: fc.shuffledSubarray(
      SCAN_FIELDS.filter((field) => !PULSE_FIELDS.includes(field)),
      { minLength: 1, maxLength: 7 },
    ),
    channels: fc.option(fc.subarray([0, 1, 2, 5, 10]), { nil: undefined, freq: 2 }),
    events: fc.option(
      fc.tuple(fc.nat(8), fc.nat(12)).map(([a, b]) => [a, a + b]),
      { nil: undefined, freq: 2 },
    ),
    threads: fc.integer({ min: 1, max: 4 }),
    chunkBytes: fc.integer({ min: 50, max: 4000 }),
  });
  const property = fc.property(runs, runs, options, (first, second, settings) => {
    const [one, other] = [first, second].map(bytesOfRun);
    assertScans(scratch('runs.fcio', Buffer.concat([one, other])), settings);
    assertScans(scratch('run.orca', make.orca({ 1: one, 2: other })), settings);
    assertScans(writeRun(first, 'run.gz'), settings);
  });
  check(property, 60);
});

test('samples that look like records do not mislead the threads', () => {
  const inner = Buffer.concat(Array(4).fill(make.sparseEvent([], [], { number: 666 })));
  const row = [...new Uint16Array(Uint8Array.from(inner).buffer)];
  const events = Array.from({ length: 60 }, (_, number) => make.event([row], { number }));
  const path = scratch('nested.fcio', make.stream(make.config({ adcs: 1, samples: row.length - 2 }), ...events));
  for (const chunkBytes of [97, 300, 1111])
    assertScans(path, { fields: ['eventnumber', 'event_index'], threads: 3, chunkBytes });
});

test('events too large to hold are read in pieces, or stepped over', () => {
  const path = simulated({ events: 6, channels: 40, samples: 5000 });
  const sparse = simulated({ events: 30, kind: 'pmt', channels: 200, samples: 3000, sparse: true });
  for (const source of [path, sparse]) {
    for (const fields of [['eventnumber', 'life_time_sec'], ['fpga_energy'], ['wf_max', 'wf_sum']]) {
      assertScans(source, { fields, threads: 2, chunkBytes: 500_000 });
      assertScans(source, { fields, channels: [3, 4, 30] });
    }
  }
});

for (const kernel of native.kernels) {
  test(`the ${kernel} kernel agrees with the plain formulas at every length`, (context) => {
    process.env.DAQIO_KERNEL = kernel;
    context.after(() => delete process.env.DAQIO_KERNEL);
    const lengths = [...Array.from({ length: 140 }, (_, i) => i + 1), 1023, 4097, 32768];
    const records = lengths.flatMap((samples) => {
      const row = (sampleAt) => [0xffff, 0, ...Array.from({ length: samples }, (_, i) => sampleAt(i))];
      const rows = [
        row(() => 0xffff),
        row((i) => i + 1),
        row((i) => Math.imul(i + samples, 0x9e3779b1) >>> 16),
        row((i) => 1 + (i % 37)),
      ];
      return [make.config({ adcs: 4, samples }), make.event(rows)];
    });
    const bytes = make.stream(...records);
    const fields = SCAN_FIELDS.filter((field) => field.startsWith('wf_'));
    for (const some of [fields, ...fields.map((field) => [field])]) assertScans(bytes, { fields: some });
    assertScans(make.stream(...records.slice(-2)), { fields, baselineSamples: 32768 });
  });
}

test('batches last, name their file and Config, and come the same with for await', async () => {
  const paths = [simulated({ events: 3000 }), simulated({ samples: 7 }, 'b.zst')];
  const batches = [];
  for await (const batch of scan(paths, { fields: ['waveform', 'wf_sum'] })) batches.push(batch);
  assert.ok(batches.length > 2);
  assert.deepEqual(
    [...new Set(batches.map(({ path, config }) => `${path} ${config.eventsamples}`))],
    [`${paths[0]} 40`, `${paths[1]} 7`],
  );
  const sums = batches.flatMap(({ columns }) => Array.from(columns.waveform, (row) => row.reduce((a, b) => a + b)));
  assert.deepEqual(
    sums,
    rowsOf(paths, { fields: ['wf_sum'] }).map(({ wf_sum }) => wf_sum),
  );
  const reused = Array.from(scan(paths, { fields: ['wf_sum'], reuse: true }), ({ columns }) => [...columns.wf_sum]);
  assert.deepEqual(reused.flat(), sums);
});

test(
  'with event fields alone, the samples of large events are not read',
  { skip: process.platform !== 'linux' },
  () => {
    const path = simulated({ events: 20, channels: 100, samples: 5000 });
    const bytesRead = () => Number(/rchar: (\d+)/.exec(readFileSync('/proc/self/io', 'utf8'))[1]);
    const before = bytesRead();
    assert.equal(rowsOf(path, { fields: ['eventnumber'] }).length, 2000);
    assert.ok(bytesRead() - before < 1e6);
  },
);

test('a signal aborts it, and misuse is refused at the call', async () => {
  const path = simulated({ events: 3000 });
  const controller = new AbortController();
  const loop = async () => {
    for await (const batch of scan(path, { fields: ['type'], signal: controller.signal })) controller.abort(batch);
  };
  await assert.rejects(loop, { path });
  assert.throws(() => scan(path, { fields: ['wf_mx'] }), {
    name: 'RangeError',
    message: /fields\[0\] must be one of .*'wf_mx'/,
  });
  assert.throws(() => scan(path), /options must be/);
  assert.throws(() => scan(path, { fields: ['type'], threads: 0 }), /threads must be/);
  assert.throws(() => rowsOf(path, { fields: ['wf_noise'], baselineSamples: 41 }), {
    name: 'RangeError',
    message: /at most the 40/,
  });
});
