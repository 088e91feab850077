// Random and simulated runs, made by the package's writer, and ways to read them back.
import { readFileSync } from 'node:fs';
import { fcio_open, FCIOWriter, scan, simulate } from 'daqio/fcio';
import fc from 'fast-check';
import { scratch } from './files.mjs';

const exactly = (item, length) => fc.array(item, { minLength: length, maxLength: length });
const range = (min, max) => fc.integer({ min, max });
const u16 = range(0, 0xffff);
const f32 = range(-1e6, 1e6).map((n) => Math.fround(n / 7));
const numbers = (length) => Array.from({ length }, (_, i) => i);
const flags = (names) => fc.record(Object.fromEntries(names.split(' ').map((name) => [name, fc.boolean()])));
const put = (method, values) => fc.record(values).map((record) => ({ method, values: { ...record } }));

const configs = fc.tuple(range(1, 9), range(0, 2)).chain(([adcs, triggers]) =>
  put('putConfig', {
    adcs: fc.constant(adcs),
    triggers: fc.constant(triggers),
    eventsamples: range(1, 70),
    blprecision: fc.constantFrom(1, 16),
    sumlength: range(1, 40),
    adcbits: fc.constantFrom(12, 16),
    mastercards: range(0, 1),
    gps: fc.constantFrom(0, 5000),
    streamid: range(1, 2 ** 20),
    tracemap: exactly(range(0, 2 ** 32 - 1), adcs + triggers),
  }),
);

const writeFlags = fc.record({
  event: flags('consecutive extended'),
  trigger: flags('hwm_multiplicity hwm_prescaled wps_sum wps_coincident_sum wps_prescaled ct_multiplicity'),
  write: fc.boolean(),
});

const fspConfigs = range(1, 3).chain((count) => {
  const labels = exactly(fc.stringMatching(/^[A-Z]\w{0,6}$/), count);
  const tracemap = fc.record({ map: exactly(range(0, 8), count), enabled: exactly(range(-1, 2), 4), label: labels });
  const [integers, reals] = [exactly(range(0, 99), count), exactly(f32, count)];
  const time = fc.record({ seconds: range(0, 9), nanoseconds: range(0, 999999999) });
  return put('putFSPConfig', {
    triggerconfig: fc.record({
      hwm_prescale_ratio: integers,
      hwm_prescale_rate: reals,
      wps_sum_threshold: f32,
      enabled_flags: writeFlags,
      post_trigger_window: time,
      wps_ref_flags_hwm: flags('sw_multiplicity hw_multiplicity prescaled'),
      wps_ref_map_idx: integers,
    }),
    buffer: fc.record({ max_states: range(0, 99), buffer_window: time }),
    hwm: fc.record({ tracemap, fpga_energy_threshold_adc: integers }),
    ct: fc.record({ tracemap, thresholds: integers }),
    wps: fc.record({
      tracemap,
      sum_window_size: range(0, 99),
      ...Object.fromEntries(['gains', 'thresholds', 'lowpass'].map((name) => [name, reals])),
      ...Object.fromEntries(
        ['shaping_widths', 'dsp_margin_front', 'dsp_margin_back', 'dsp_start_sample', 'dsp_stop_sample'].map((name) => [
          name,
          integers,
        ]),
      ),
    }),
  });
});

const fspEvents = range(0, 3).chain((count) =>
  put('putFSPEvent', {
    write_flags: writeFlags,
    proc_flags: fc.record({ ct: flags('multiplicity'), evt: flags('consecutive extended') }),
    obs: fc.record({
      hwm: fc.record({ hw_multiplicity: range(0, 9), max_value: u16, min_value: u16, sw_multiplicity: range(0, 9) }),
      wps: fc.record({ sum_value: f32, max_single_peak_offset: range(0, 99) }),
      ct: fc.record({ trace_idx: exactly(range(0, 8), count), max: exactly(u16, count) }),
      sub_event_list: fc.record({
        start: exactly(u16, count),
        stop: exactly(u16, count),
        wps_max: exactly(f32, count),
      }),
      ps: fc.record({ hwm_prescaled_trace_idx: fc.array(range(0, 8), { maxLength: 2 }) }),
    }),
  }),
);

const cards = fc.record({
  status: range(0, 1),
  pps: range(0, 1e6),
  ticks: range(0, 249999999),
  totalerrors: range(0, 9),
  environment: fc.array(range(-9000, 90000), { minLength: 13, maxLength: 16 }),
  linkstates: fc.array(range(0, 2 ** 32 - 1), { maxLength: 3 }),
});

function recordsUnder({ adcs, triggers, eventsamples }) {
  const traces = adcs + triggers;
  const scope = range(0, traces - 1).chain((first) => range(1, traces - first).map((count) => [first, count]));
  const head = {
    type: fc.constantFrom(1, 1, 11),
    pulser: f32,
    timeoffset: exactly(range(0, 999999), 10),
    // `timed` turns these into timestamp and deadregion.
    timing: fc.record({
      gap: range(1, 3e8),
      window: fc.option(fc.tuple(range(-2e7, 2e7), range(1, 1e7)), { freq: 2 }),
      scope,
    }),
  };
  const rows = (count) => ({
    theader: exactly(exactly(u16, 2), count),
    trace: exactly(exactly(u16, eventsamples), count),
  });
  const lists = fc.shuffledSubarray(numbers(traces));
  return fc.oneof(
    { weight: 3, arbitrary: put('putEvent', { ...head, ...rows(traces) }) },
    {
      weight: 3,
      arbitrary: lists.chain((list) =>
        put('putSparseEvent', { ...head, trace_list: fc.constant(list), ...rows(list.length) }),
      ),
    },
    lists.chain((list) =>
      put('putEventHeader', { ...head, trace_list: fc.constant(list), theader: rows(list.length).theader }),
    ),
    exactly(range(0, 2), adcs).chain((counts) => {
      const total = counts.reduce((a, b) => a + b);
      const pulses = { flags: exactly(u16, total), amplitudes: exactly(f32, total), times: exactly(f32, total) };
      return put('putRecEvent', { ...head, channel_pulses: fc.constant(counts), ...pulses });
    }),
    put('putStatus', {
      status: range(0, 1),
      statustime: exactly(range(0, 999999), 10),
      data: fc.array(cards, { maxLength: 2 }),
    }),
    fspEvents,
    put('putFSPStatus', { runtime: f32, n_read_events: u16, avg_rate_discard_events: f32 }),
  );
}

/** Gives the events rising times, and dead windows that repeat until there is a new one, some in the future. */
function timed(records) {
  const clock = (ticks) => [Math.floor(ticks / 25e7), ticks % 25e7];
  let [now, window, number] = [3e7, [0, 1e6], 0];
  return records.map(({ method, values: { timing, ...values } }) => {
    if (!timing) return { method, values };
    now += timing.gap;
    if (timing.window && number > 0) window = [now + timing.window[0], now + timing.window[0] + timing.window[1]];
    const deadregion = [...window.flatMap(clock), 249999999, ...timing.scope];
    return { method, values: { ...values, timestamp: [number++, ...clock(now), 249999999, 1], deadregion } };
  });
}

/** A list of `{ method, values }` for a writer: one Config, and records of every kind. */
export const sections = fc
  .tuple(fspConfigs, configs)
  .chain(([fspConfig, config]) =>
    fc
      .array(recordsUnder(config.values), { maxLength: 14, size: 'max' })
      .map((rest) => [fspConfig, config, ...timed(rest)]),
  );

/** The same with up to three Configs. */
export const runs = fc.array(sections, { minLength: 1, maxLength: 3 }).map((list) => list.flat());

export function writeRun(run, name = 'run.fcio') {
  const path = scratch(name);
  const writer = new FCIOWriter(path, { buffered: true });
  for (const { method, values } of run) writer[method](values);
  writer.close();
  return path;
}

export const bytesOfRun = (run) => readFileSync(writeRun(run));

export function simulated(options = {}, name = 'simulated.fcio') {
  const path = scratch(name);
  simulate(path, { events: 50, channels: 3, samples: 40, ...options });
  return path;
}

/** The current record as plain data. */
export function current(io) {
  const { tag, event, recevent, status, fsp } = io;
  const views = {
    3: event,
    4: status,
    5: recevent,
    6: event,
    7: event,
    8: fsp?.config,
    9: fsp?.event,
    10: fsp?.status,
  };
  return { tag, ...(tag === 1 ? io.config : views[tag])?.toJSON() };
}

export const quiet = { onDamage() {} };

/** All records from the first Config on, as plain data. */
export function readAll(source, options) {
  const io = fcio_open(source, { ...quiet, ...options });
  const records = io.tag === 0 ? [] : [current(io)];
  while (io.get_record()) records.push(current(io));
  io.close();
  return records;
}

/** A scan's rows as objects. */
export function rowsOf(source, options) {
  return [...scan(source, { ...quiet, ...options })].flatMap(({ length, columns }) =>
    Array.from({ length }, (_, i) =>
      Object.fromEntries(
        Object.entries(columns).map(([name, column]) => [name, name === 'waveform' ? [...column.row(i)] : column[i]]),
      ),
    ),
  );
}

export const check = (property, numRuns = 40) => fc.assert(property, { seed: 20261221, numRuns, endOnFailure: true });
