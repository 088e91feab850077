import type { NativeChannel } from '../../native/histogram';

/** One channel of a `Histogram`. */
export class Spectrum {
  /** The Config's `streamid`. */
  readonly streamid: number;
  /** The trace's number in the Config or, with a layout, the Rogue channel. */
  readonly trace_idx: number;
  /** The address of its card. */
  readonly card_address: number;
  /** Its input on that card. */
  readonly card_channel: number;
  /** For each bin, the number of values from its lower edge up to but without its upper edge. */
  readonly counts: Float64Array;
  /** The number of values below the first bin. */
  readonly underflow: number;
  /** The number of values from the last edge on. */
  readonly overflow: number;
  /** The number of values that are NaN. */
  readonly nan: number;
  /** The number of all values, in the bins or not. */
  readonly entries: number;
  /** How long the channel was read out for the events that were counted, over all runs. */
  readonly run_time_nsec: bigint;
  /** The part of that time in which it could not trigger. */
  readonly dead_time_nsec: bigint;
  /** The live time, spelled as FCIO spells it: run time minus dead time. */
  readonly life_time_nsec: bigint;
  /** The live time in seconds. */
  readonly life_time_sec: number;
  /** `entries` in a second of live time, or NaN with no live time. */
  readonly rate_hz: number;

  /** @internal */
  constructor(values: NativeChannel) {
    this.streamid = values.streamid;
    this.trace_idx = values.trace_idx;
    this.card_address = values.card_address;
    this.card_channel = values.card_channel;
    this.counts = values.counts;
    this.underflow = values.underflow;
    this.overflow = values.overflow;
    this.nan = values.nan;
    let entries = this.underflow + this.overflow + this.nan;
    for (let bin = 0; bin < values.counts.length; bin++) entries += values.counts[bin];
    this.entries = entries;
    this.run_time_nsec = values.run_time_nsec;
    this.dead_time_nsec = values.dead_time_nsec;
    this.life_time_nsec = this.run_time_nsec - this.dead_time_nsec;
    this.life_time_sec = Number(this.life_time_nsec) / 1e9;
    this.rate_hz = this.life_time_sec > 0 ? entries / this.life_time_sec : NaN;
  }
}

/** What tells channels apart, in the order in which they are sorted. */
export const CHANNEL_KEYS = ['streamid', 'trace_idx', 'card_address', 'card_channel'] as const;

export type ChannelKey = Pick<Spectrum, (typeof CHANNEL_KEYS)[number]>;

export const KEY_RANGES: Readonly<Record<keyof ChannelKey, [min: number, max: number]>> = {
  streamid: [-(2 ** 31), 2 ** 31 - 1],
  trace_idx: [0, 0xffff],
  card_address: [0, 0xffff],
  card_channel: [0, 0xffff],
};

export function compareChannels(a: ChannelKey, b: ChannelKey): number {
  return (
    a.streamid - b.streamid ||
    a.trace_idx - b.trace_idx ||
    a.card_address - b.card_address ||
    a.card_channel - b.card_channel
  );
}
