import { finestExponent, type ScalarField } from '../../tasks/histogram/binning';
import type { SpectrumReply } from '../protocol';

/** The values from `from` up to but without `to`. */
export type Region = [from: number, to: number];

export interface BinsRequest {
  from?: number;
  to?: number;
  /** The most bins that the reply may have. */
  bins?: number;
  /** Asks for one spectrum, the sum of the channels. */
  isSum?: boolean;
}

const DEFAULT_BINS = 1024;
/** The spectra of these fields are drawn from 0. */
const ENERGY_FIELDS = /energy|amplitude|trapE|charge/;

/** One channel's counts. No range is known beforehand, so the bins double in width whenever a value lies outside. */
class ChannelCounts {
  withoutValue: number = 0;
  readonly counts: Float64Array;

  /** `zero` is the index of the bin that starts at 0. */
  constructor(
    bins: number,
    private readonly zero: number,
    public width: number,
  ) {
    this.counts = new Float64Array(bins);
  }

  fill(value: number): void {
    let bin: number;
    while (!((bin = Math.floor(value / this.width) + this.zero) >= 0 && bin < this.counts.length)) this.widen();
    this.counts[bin]++;
  }

  /** Where a bin starts. */
  edge(bin: number): number {
    return (bin - this.zero) * this.width;
  }

  private widen(): void {
    const old = this.counts.slice();
    this.counts.fill(0);
    for (let bin = 0; bin < old.length; bin++) this.counts[((bin - this.zero) >> 1) + this.zero] += old[bin];
    this.width *= 2;
  }
}

/** The 16-bit firmware stores an energy of 0 for a trace that did not trigger. */
export const zeroMeansNone = (field: ScalarField, adcbits: number): boolean =>
  field === 'fpga_energy' && adcbits !== 12;

/** A spectrum for each trace of a Config. Unlike in a `Histogram`, each has its own bins, so one channel's outliers blur no other. */
export class Spectra {
  /** The number of events that were filled in. */
  filled: number = 0;
  private readonly channels: (ChannelCounts | undefined)[];
  private readonly skipsZero: boolean;
  private readonly newChannel: () => ChannelCounts;

  /** With a region, the bins cover that alone, and so are finer. */
  constructor(
    private readonly field: ScalarField,
    { channels, adcbits }: { channels: number; adcbits: number },
    private readonly region?: Region,
  ) {
    this.channels = new Array<undefined>(channels).fill(undefined);
    this.skipsZero = zeroMeansNone(field, adcbits);
    const bins = Spectra.binsFor(channels);
    const needed = region ? Math.ceil(Math.log2((region[1] - region[0]) / (bins - 2))) : -Infinity;
    const width = 2 ** Math.max(finestExponent(field), needed);
    const zero = region ? -Math.floor(region[0] / width) : this.skipsZero ? 0 : bins / 4;
    this.newChannel = () => new ChannelCounts(bins, zero, width);
  }

  static binsFor(channels: number): number {
    return channels <= 256 ? 16384 : 4096;
  }

  /** Without `traces`, there is a value for each trace of the Config. */
  fill(values: ArrayLike<number>, traces: ArrayLike<number> | undefined): void {
    const { channels, skipsZero, region } = this;
    for (let i = 0; i < values.length; i++) {
      const channel = (channels[traces ? traces[i] : i] ??= this.newChannel());
      const value = values[i];
      if (!Number.isFinite(value) || (skipsZero && value === 0)) channel.withoutValue++;
      else if (!region || (value >= region[0] && value < region[1])) channel.fill(value);
    }
  }

  /** The narrowest bins in which these channels can be reported together. */
  finestWidth(traces: readonly number[]): number {
    return traces.reduce(
      (most, trace) => Math.max(most, this.channels[trace]?.width ?? 0),
      2 ** finestExponent(this.field),
    );
  }

  /** The counts from the lowest value to the highest, within `from` and `to`. The bins' width is a power of two. */
  report(
    traces: readonly number[],
    { from = -Infinity, to = Infinity, bins = DEFAULT_BINS, isSum = false }: BinsRequest = {},
  ): Pick<SpectrumReply, 'start' | 'width' | 'counts' | 'withoutEnergy'> {
    const chosen = traces.map((trace) => this.channels[trace]);
    let [low, high, width, withoutEnergy] = [Infinity, -Infinity, this.finestWidth(traces), 0];
    for (const channel of chosen) {
      withoutEnergy += channel?.withoutValue ?? 0;
      if (!channel?.counts.some(Boolean)) continue;
      low = Math.min(low, channel.edge(channel.counts.findIndex(Boolean)));
      high = Math.max(high, channel.edge(channel.counts.findLastIndex(Boolean)));
    }
    [low, high] = [Math.max(ENERGY_FIELDS.test(this.field) ? Math.min(low, 0) : low, from), Math.min(high, to)];
    const binsAt = (size: number): number => Math.max(0, Math.floor(high / size) - Math.floor(low / size) + 1) || 0;
    while (binsAt(width) > bins) width *= 2;
    const first = binsAt(width) > 0 ? Math.floor(low / width) : 0;
    const counts = (isSum ? chosen.slice(0, 1) : chosen).map(() => new Array<number>(binsAt(width)).fill(0));
    chosen.forEach((channel, i) => {
      const sums = counts[isSum ? 0 : i];
      for (let bin = 0; channel && bin < channel.counts.length; bin++) {
        const at = channel.counts[bin] > 0 ? Math.floor(channel.edge(bin) / width) - first : -1;
        if (at >= 0 && at < sums.length) sums[at] += channel.counts[bin];
      }
    });
    return { start: first * width, width, counts, withoutEnergy };
  }
}
