// What the page shows of one event.
import { formatCount } from '../../common/format';
import { pulseCurves, type PulseParameters, Tags } from '../../fcio';
import { defaultChannels, exactDate, heightsOf, waveformsOf } from '../../tasks/plot/waveforms';
import { type EventReply, MOST_DRAWN, type PulseReply } from '../protocol';
import { setupOf, type Snapshot } from './snapshot';

export const SHOWN_PULSE_FIELDS = ['trapEmax', 'AoE', 'tp_0', 'tp_10', 'tp_50', 'tp_90', 'tp_99'] as const;

/** Where cards trigger on their own, the word that otherwise holds the trigger mask holds the trace's index. */
const SELF_TRIGGERED = 11;

function exactSeconds(nanoseconds: bigint): string {
  const digits = String(nanoseconds < 0n ? -nanoseconds : nanoseconds).padStart(10, '0');
  return `${nanoseconds < 0n ? '-' : ''}${digits.slice(0, -9)}.${digits.slice(-9)} s`;
}

function headerOf({ event, config, offset, streamid, trigger }: Snapshot): EventReply['header'] {
  const [mask] = event.timestamp.subarray(4);
  const hasTraces = event.num_traces > 0;
  const rows: [string, string | false | undefined][] = [
    ['Event number', String(event.eventnumber)],
    ['UTC', exactDate(event.unix_time_utc_nsec)],
    ['Card time', exactSeconds(event.fpga_time_nsec)],
    ['Run time', hasTraces && exactSeconds(event.run_time_nsec[0])],
    ['Dead time', hasTraces && exactSeconds(event.dead_time_nsec[0])],
    ['Type', String(event.type)],
    ['Trigger mask', mask !== undefined && event.type !== SELF_TRIGGERED && `0x${(mask >>> 0).toString(16)}`],
    ['Pulser', event.pulser !== 0 && String(Number(event.pulser.toPrecision(7)))],
    ['Traces', `${event.num_traces} of ${config.tracemap.length}, ${config.eventsamples} samples`],
    ['Multiplicity', trigger && String(trigger.obs_hwm_hw_multiplicity)],
    ['Peak sum', !!trigger?.obs_wps_sum_value && trigger.obs_wps_sum_value.toPrecision(6)],
    ['Stream', streamid !== 0 && String(streamid)],
    ['At byte', formatCount(offset)],
  ];
  return rows.filter((row): row is [string, string] => typeof row[1] === 'string');
}

function flagsOf({ trigger }: Snapshot): EventReply['flags'] {
  if (!trigger) return undefined;
  const flags = trigger.write_flags;
  return Object.entries({ written: flags.write, ...flags.trigger, ...flags.event });
}

/** Without `wanted` it chooses the channels, and `focus` is among them. */
export function describe(snapshot: Snapshot, wanted: number[] | undefined, focus: number | undefined): EventReply {
  const { index, offset, tag, streamid, config, event } = snapshot;
  const heights = heightsOf(event);
  const chosen = wanted ?? new Set([...defaultChannels(event, heights), ...(focus === undefined ? [] : [focus])]);
  const channels = [...chosen].filter((channel) => channel < config.tracemap.length).slice(0, MOST_DRAWN);
  return {
    index,
    offset,
    kind: Tags.str(tag),
    setup: setupOf(snapshot),
    streamid,
    periodNs: config.sampling_period_ns,
    tracemap: Array.from(config.tracemap),
    traces: Array.from(event.trace_list),
    energies: Array.from(event.fpga_energy),
    baselines: Array.from(event.fpga_baseline),
    heights,
    channels,
    waveforms: waveformsOf(event, channels),
    header: headerOf(snapshot),
    flags: flagsOf(snapshot),
  };
}

/** The filters of one drawn waveform: that of the channel `focus` if it is drawn, or else the highest pulse. */
export function describePulse(
  { config, event }: Snapshot,
  { waveforms, traces, heights }: EventReply,
  focus: number | undefined,
  parameters: PulseParameters,
): PulseReply {
  const rows = waveforms.map(({ channel }) => traces.indexOf(channel));
  const row =
    rows.find((one) => traces[one] === focus) ??
    rows.reduce((a, b) => (Number(heights[b]) > Number(heights[a]) ? b : a));
  const [samples, channel] = [event.trace.row(row), traces[row]];
  const trace = { config, trace_idx: channel, fpga_baseline: event.fpga_baseline[row] };
  const { pole_zero, trapezoid, values } = pulseCurves(samples, trace, parameters);
  if (Number.isNaN(values.trapEmax)) {
    throw new Error(`Channel ${channel} has too few clear pulses to estimate its filters from; give them with --pulse`);
  }
  // The first sample has no decay to undo, so it shows which baseline was subtracted.
  const baseline = samples[0] - pole_zero[0];
  const shown = SHOWN_PULSE_FIELDS.map((name): [string, number] => [name, values[name]]);
  return { channel, baseline, poleZero: [...pole_zero], trapezoid: [...trapezoid], values: Object.fromEntries(shown) };
}
