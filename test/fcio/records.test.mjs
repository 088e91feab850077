import assert from 'node:assert/strict';
import { test } from 'node:test';
import { inspect } from 'node:util';
import { fcio_open, Limits, Tags } from 'daqio/fcio';
import * as make from '../support/fcio.mjs';

const rows = [
  [100, 900, 1, 2, 3, 4],
  [200, 50, 5, 6, 7, 8],
];

/** A reader that stands at the last of the records. */
function at(...records) {
  const io = fcio_open(make.stream(...records));
  for (let i = 1; i < records.length; i++) assert.ok(io.get_record());
  return io;
}

test('tags and limits have their upstream names', () => {
  assert.deepEqual([Tags.Config, Tags.SparseEvent, Tags.FSPStatus], [1, 6, 10]);
  assert.deepEqual([7, 2, 0].map(Tags.str), ['EventHeader', 'Unknown', 'Unknown']);
  assert.equal(Limits.TraceBufferLength, 672 * 32770);
});

test('a Config gives its sampling, and zeros for the frames that old files lack', () => {
  const sampling = (adcbits) => at(make.config({ adcbits })).config;
  assert.deepEqual(
    [16, 12, 14].map((bits) => sampling(bits).sampling_frequency_hz),
    [62.5e6, 250e6, 0],
  );
  const { config } = at(make.config({ tracemap: false }));
  assert.deepEqual([config.tracemap, config.streamid], [new Uint32Array(2), 0]);
});

test('an Event shows its rows as views on the bytes that were read', () => {
  const bytes = make.stream(make.config(), make.event(rows, { number: 5, pulser: 1.5 }));
  const [event] = fcio_open(bytes).events;
  assert.deepEqual(event.trace.toJSON(), [rows[0].slice(2), rows[1].slice(2)]);
  assert.deepEqual(event.theader.toJSON(), [rows[0].slice(0, 2), rows[1].slice(0, 2)]);
  assert.deepEqual(event.trace_buffer.bytes, make.shorts(rows.flat()).subarray(4));
  assert.deepEqual(
    [event.eventnumber, event.pulser, ...event.card_address, ...event.card_channel],
    [5, 1.5, 256, 256, 0, 1],
  );
  const { data, offset, stride, shape } = event.trace;
  assert.deepEqual([data[offset + stride[0] + 2 * stride[1]], shape], [7, [2, 4]]);
  event.trace.row(1)[0] = 999;
  assert.equal(bytes.readUInt16LE(event.trace.row(1).byteOffset - bytes.byteOffset), 999);
});

test('a matrix refuses positions outside its shape', () => {
  const { trace } = at(make.config(), make.event(rows)).event;
  for (const [row, column] of [
    [2, 0],
    [0, 4],
    [-1, 0],
    [0, 0.5],
  ])
    assert.throws(() => trace.get(row, column), RangeError);
  assert.throws(() => trace.row(2), /row must be an integer from 0 to 1, but is 2/);
});

test('a SparseEvent keeps the order of its list, and spreads its rows into trace_buffer', () => {
  const { event } = at(make.config({ adcs: 8 }), make.sparseEvent([7, 2], rows));
  assert.deepEqual([...event.fpga_energy, ...event.card_address, ...event.card_channel], [900, 50, 257, 256, 1, 2]);
  assert.deepEqual(event.trace_buffer.shape, [8, 6]);
  assert.deepEqual(
    [7, 2].map((trace) => [...event.trace_buffer.row(trace)]),
    rows,
  );
});

test('an EventHeader shows no samples, not even those of the event before', () => {
  const io = fcio_open(make.stream(make.config(), make.sparseEvent([1], [rows[0]]), make.eventHeader([1], [[9, 8]])));
  const seen = Array.from(io.events, (event) => [event.trace.shape, [...event.trace_buffer.row(1)]]);
  assert.deepEqual(seen, [
    [[1, 4], rows[0]],
    [
      [0, 4],
      [9, 8, 0, 0, 0, 0],
    ],
  ]);
});

test('12-bit energies can be negative, with a long sum and with a short one', () => {
  const energies = (sumlength) => [
    ...at(make.config({ adcbits: 12, blprecision: 16, sumlength }), make.event(rows)).event.fpga_energy,
  ];
  assert.deepEqual(energies(32), [1600, -300]);
  assert.deepEqual(energies(8), [850, -50]);
  assert.deepEqual([...at(make.config({ blprecision: 16 }), make.event(rows)).event.fpga_baseline], [6.25, 12.5]);
});

test('Unix time is exact to the nanosecond, with and without GPS', () => {
  const values = { pps: 100, ticks: 249999999, timeoffset: [1750000000, 654321, 1750000001] };
  const time = (gps) => at(make.config({ gps }), make.event(rows, values)).event.unix_time_utc_nsec;
  assert.equal(time(0), 1750000101654320996n);
  assert.equal(time(1), 1750000101999999996n);
});

test("an Event's dead window concerns all traces, whatever was stored", () => {
  const { event } = at(make.config(), make.event(rows, { type: 11, dead: [0, 0, 0, 0, 9, 1, 1, 5] }));
  assert.deepEqual([...event.deadregion], [0, 0, 0, 0, 9, 0, 2, 5]);
});

test("a RecEvent lists each channel's pulses", () => {
  const pulses = { flags: [1, 2, 3], amplitudes: [0.5, 1.5, 2.5], times: [4, 5, 6] };
  const { recevent } = at(make.config({ adcs: 3, triggers: 1 }), make.recEvent([2, 0, 1], pulses));
  assert.deepEqual(recevent.toJSON().pulses, [
    [0, [1, 2], [4, 5], [0.5, 1.5]],
    [2, [3], [6], [2.5]],
  ]);
  assert.deepEqual([recevent.totalpulses, recevent.card_channel.length, recevent.life_time_sec.length], [3, 3, 3]);
});

test("a card's time does not wrap, and its arrays are cut to their counts", () => {
  const card = [
    0,
    1,
    0,
    5000,
    25,
    0,
    14,
    1,
    99999,
    ...Array(10).fill(0),
    ...Array.from({ length: 16 }, (_, i) => i - 1),
  ];
  const { status } = at(make.config(), make.status([card], { statustime: [3, 500000, 9, 250000, 0, 1, 0] }));
  const [data] = status.data;
  assert.deepEqual([status.fpga_time_sec, status.unix_time_utc_sec, status.fpga_start_time_sec], [3.5, 9.25, 1]);
  assert.deepEqual(
    [data.fpga_time_nsec, data.mainboard_temperatures_mC[0], data.mainboard_current_mA],
    [5000000000100n, -1, 10],
  );
  assert.deepEqual(
    [[...data.daughterboard_temperatures_mC], data.ctilinks.length, data.linkstates.length],
    [[12], 1, 256],
  );
});

test('an FSPEvent in the earlier layout reads with zeros for what it lacks', () => {
  const flags = make.frame(Buffer.concat([make.words(0x100, 0, 1, 0, 1)], 24));
  const none = Array(5).fill(make.ints());
  const frames = [
    flags,
    make.frame(Buffer.alloc(24, 1)),
    make.ints(3),
    make.ints(2, 0x00010009),
    make.ints(0, 0, 0, 0, 0),
  ];
  const { event } = at(make.config(), make.record(9, ...frames, ...none)).fsp;
  assert.deepEqual(
    [event.is_extended, event.is_consecutive, event.is_hwm_multiplicity, event.is_written],
    [true, false, true, true],
  );
  assert.deepEqual(event.obs.hwm, { hw_multiplicity: 2, max_value: 9, min_value: 1, sw_multiplicity: 0 });
  assert.deepEqual([event.proc_flags.evt.extended, event.obs_ps_hwm_prescaled_trace_idx.length], [false, 0]);
});

test('unknown records and frames are skipped and counted, even where they leave the samples at odd addresses', () => {
  const odd = make.frame(Buffer.from('abc'));
  const bytes = make.stream(
    make.config(),
    make.record(77, odd),
    Buffer.concat([make.event(rows), odd]),
    make.event(rows),
  );
  const io = fcio_open(bytes);
  const seen = Array.from(io.tags, (tag) => (tag === 77 ? tag : [...io.event.fpga_energy, ...io.event.trace.row(1)]));
  assert.deepEqual(seen, [77, [900, 50, 5, 6, 7, 8], [900, 50, 5, 6, 7, 8]]);
  assert.deepEqual(
    [io.skipped_bytes(), io.read_bytes(), io.read_bytes(10)],
    [14, bytes.length - 14, bytes.length - 24],
  );
});

test('console.log and JSON.stringify show the fields', () => {
  const io = at(make.config(), make.event(rows, { pps: 2 }));
  assert.match(inspect(io.event), /^Event \{[^]*fpga_time_nsec: 2000000000n[^]*trace: Matrix\(2 x 4\)/);
  assert.equal(JSON.parse(JSON.stringify(io.event)).fpga_time_nsec, '2000000000');
  assert.deepEqual(JSON.parse(JSON.stringify(io.config)).tracemap, [0x1000000, 0x1000001]);
});
