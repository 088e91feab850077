// Which waveforms of an event are drawn, by `daqio plot` and by the viewer.
import type { Event } from '../../fcio';

export interface Waveform {
  channel: number;
  /** The mean of the first tenth of the samples. */
  baseline: number;
  samples: number[];
}

const CHOSEN_BY_DEFAULT = 6;
const NANOSECONDS = 1_000_000_000n;

/** The height of each trace's pulse. Unlike `fpga_energy` it is right for every firmware, but a header has no samples. */
export function heightsOf({ trace, fpga_energy }: Event): number[] {
  if (trace.shape[0] === 0 || trace.shape[1] === 0) return Array.from(fpga_energy);
  return Array.from(trace, (samples) => {
    let highest = 0;
    for (let i = 0; i < samples.length; i++) if (samples[i] > highest) highest = samples[i];
    return highest - baselineOf(samples);
  });
}

function baselineOf(samples: Uint16Array): number {
  const first = samples.subarray(0, Math.max(1, Math.floor(samples.length / 10)));
  return first.reduce((sum, sample) => sum + sample) / first.length;
}

/** All channels of a small Config; otherwise those of the event that have the highest `heights`. */
export function defaultChannels(event: Event, heights: readonly number[] = heightsOf(event)): number[] {
  const { config, trace_list } = event;
  if (config.tracemap.length <= CHOSEN_BY_DEFAULT) return [...config.tracemap.keys()];
  const rows = [...trace_list.keys()].sort((a, b) => heights[b] - heights[a]).slice(0, CHOSEN_BY_DEFAULT);
  return [...new Set(rows.map((row) => trace_list[row]))].sort((a, b) => a - b);
}

/** The waveforms of those channels that have samples in the event. */
export function waveformsOf({ trace, trace_list }: Event, channels: readonly number[]): Waveform[] {
  const [rows, columns] = trace.shape;
  return channels.flatMap((channel) => {
    const row = trace_list.indexOf(channel);
    if (row < 0 || row >= rows || columns === 0) return [];
    return { channel, samples: Array.from(trace.row(row)), baseline: baselineOf(trace.row(row)) };
  });
}

/** In UTC, to the nanosecond. */
export function exactDate(nanoseconds: bigint): string {
  const fraction = ((nanoseconds % NANOSECONDS) + NANOSECONDS) % NANOSECONDS;
  const date = new Date(Number((nanoseconds - fraction) / 1_000_000n)).toISOString();
  return `${date.slice(0, 10)} ${date.slice(11, 19)}.${String(fraction).padStart(9, '0')}`;
}
