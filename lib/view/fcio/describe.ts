// What is shown of one event, on the page and by `daqio plot`.
import { formatCount } from '../../common/format';
import { Tags } from '../../fcio';
import { type EventReply, MOST_DRAWN, type Waveform } from '../protocol';
import type { Snapshot } from './snapshot';

const CHOSEN_BY_DEFAULT = 6;
const NANOSECONDS = 1_000_000_000n;

/** All channels of a small Config; otherwise those of the event that have the highest energies. */
export function defaultChannels({ config, event }: Snapshot): number[] {
  if (config.tracemap.length <= CHOSEN_BY_DEFAULT) return [...config.tracemap.keys()];
  const { trace_list, fpga_energy } = event;
  const rows = [...trace_list.keys()].sort((a, b) => fpga_energy[b] - fpga_energy[a]).slice(0, CHOSEN_BY_DEFAULT);
  return [...new Set(rows.map((row) => trace_list[row]))].sort((a, b) => a - b);
}

/** Of those channels that have samples in the event. */
export function waveformsOf({ event }: Snapshot, channels: readonly number[]): Waveform[] {
  const [rows, columns] = event.trace.shape;
  return channels.flatMap((channel) => {
    const row = event.trace_list.indexOf(channel);
    if (row < 0 || row >= rows || columns === 0) return [];
    const samples = Array.from(event.trace.row(row));
    const first = samples.slice(0, Math.max(1, Math.floor(columns / 10)));
    return { channel, samples, baseline: first.reduce((sum, sample) => sum + sample) / first.length };
  });
}

function exactSeconds(nanoseconds: bigint): string {
  const digits = String(nanoseconds < 0n ? -nanoseconds : nanoseconds).padStart(10, '0');
  return `${nanoseconds < 0n ? '-' : ''}${digits.slice(0, -9)}.${digits.slice(-9)} s`;
}

export function exactDate(nanoseconds: bigint): string {
  const fraction = ((nanoseconds % NANOSECONDS) + NANOSECONDS) % NANOSECONDS;
  const date = new Date(Number((nanoseconds - fraction) / 1_000_000n)).toISOString();
  return `${date.slice(0, 10)} ${date.slice(11, 19)}.${String(fraction).padStart(9, '0')}`;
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
    ['Trigger mask', mask !== undefined && `0x${(mask >>> 0).toString(16)}`],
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

export function describe(snapshot: Snapshot, setup: string, wanted: number[] | undefined): EventReply {
  const { index, offset, tag, streamid, config, event } = snapshot;
  const channels = (wanted ?? defaultChannels(snapshot)).filter((channel) => channel < config.tracemap.length);
  return {
    index,
    offset,
    kind: Tags.str(tag),
    setup,
    streamid,
    periodNs: config.sampling_period_ns,
    tracemap: Array.from(config.tracemap),
    traces: Array.from(event.trace_list),
    energies: Array.from(event.fpga_energy),
    baselines: Array.from(event.fpga_baseline),
    channels: channels.slice(0, MOST_DRAWN),
    waveforms: waveformsOf(snapshot, channels.slice(0, MOST_DRAWN)),
    header: headerOf(snapshot),
    flags: flagsOf(snapshot),
  };
}
