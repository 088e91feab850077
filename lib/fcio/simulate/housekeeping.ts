// The records of a simulated run that are not events.
import type { FSPConfigValues, FSPEventValues, FSPStatusValues, StatusValues } from '../writer/values';
import { START_SECONDS, TICKS_PER_SECOND } from './clock';
import type { Random } from './random';

const TEMPERATURES_MC = [38000, 41000, 36500, 43000, 39500];
const VOLTAGES_MV = [24000, 5000, 3300, 2500, 1800, 1200];
const CURRENT_MA = 950;
const HUMIDITY_PERMILLE = 310;
const DAUGHTERBOARDS_MC = [45000, 46000];

export function statusAt(second: number, events: number, cards: number, random: Random): StatusValues {
  const mainboard = [...TEMPERATURES_MC, ...VOLTAGES_MV, CURRENT_MA, HUMIDITY_PERMILLE];
  const data = Array.from({ length: cards }, (_, card) => {
    const warming = 1 + 0.02 * card + 0.03 * (1 - Math.exp(-second / 60));
    const nominal = card === 0 ? mainboard : [...mainboard, ...DAUGHTERBOARDS_MC];
    const environment = nominal.map((value, i) => value * (i < 5 || i > 12 ? warming : 1) * random.normal(1, 0.002));
    const counters = { reqid: second, eventno: events, pps: second, maxticks: TICKS_PER_SECOND - 1 };
    return { ...counters, environment: environment.map(Math.round) };
  });
  return { statustime: [second, 0, START_SECONDS + second, 0, 0, 0, 500_000], data };
}

export function triggerConfig(channels: number): FSPConfigValues {
  const traces = Array.from({ length: channels }, (_, i) => i);
  const zeros = traces.map(() => 0);
  return {
    triggerconfig: {
      hwm_min_multiplicity: 2,
      hwm_prescale_ratio: traces.map(() => 1),
      hwm_prescale_rate: zeros,
      enabled_flags: { trigger: { hwm_multiplicity: true, hwm_prescaled: true } },
    },
    buffer: { max_states: 16 },
    hwm: {
      tracemap: { map: traces, enabled: traces, label: traces.map((trace) => `ch${trace}`) },
      fpga_energy_threshold_adc: zeros,
    },
  };
}

export function triggerDecision(hits: ReadonlyMap<number, number>): FSPEventValues {
  const heights = [...hits.values()].map(Math.round);
  const [isCoincidence, isSingle] = [hits.size >= 2, hits.size < 2];
  const multiplicities = { hw_multiplicity: hits.size, sw_multiplicity: hits.size };
  return {
    write_flags: { trigger: { hwm_multiplicity: isCoincidence, hwm_prescaled: isSingle }, write: true },
    proc_flags: { hwm: { sw_multiplicity: isCoincidence, hw_multiplicity: isCoincidence, prescaled: isSingle } },
    obs: {
      hwm: { ...multiplicities, max_value: Math.max(...heights), min_value: Math.min(...heights) },
      ps: { hwm_prescaled_trace_idx: isSingle ? [...hits.keys()] : [] },
    },
  };
}

export function triggerStatus(second: number, events: number): FSPStatusValues {
  const times = { start_time: START_SECONDS, log_time: START_SECONDS + second, dt_logtime: 1, runtime: second };
  const rates = { avg_rate_read_events: events / second, avg_rate_write_events: events / second };
  return { ...times, ...rates, n_read_events: events, n_written_events: events };
}
