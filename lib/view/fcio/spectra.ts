import type { SpectrumReply } from '../protocol';

const MOST_BINS_SENT = 600;

/** One channel's counts. No range is known beforehand, so the bins double in width whenever an energy lies outside. */
class Spectrum {
  width: number = 1;
  withoutEnergy: number = 0;
  readonly counts: Float64Array;

  /** `zero` is the bin that starts at 0. */
  constructor(
    bins: number,
    private readonly zero: number,
  ) {
    this.counts = new Float64Array(bins);
  }

  fill(energy: number): void {
    const bin = Math.floor(energy / this.width) + this.zero;
    if (bin >= 0 && bin < this.counts.length) {
      this.counts[bin]++;
    } else {
      this.widen();
      this.fill(energy);
    }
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

/** A spectrum for each trace of a Config. */
export class Spectra {
  private readonly spectra: (Spectrum | undefined)[];
  private readonly bins: number;

  /** Unless values are signed, 0 stands for none. */
  constructor(
    channels: number,
    private readonly isSigned: boolean,
  ) {
    this.spectra = new Array<undefined>(channels).fill(undefined);
    this.bins = Spectra.binsFor(channels);
  }

  static binsFor(channels: number): number {
    return channels <= 256 ? 16384 : 4096;
  }

  /** Without `traces`, there is an energy for each of the Config's. */
  fill(energies: Float64Array, traces: Uint16Array | undefined): void {
    const { spectra, bins, isSigned } = this;
    for (let i = 0; i < energies.length; i++) {
      const spectrum = (spectra[traces ? traces[i] : i] ??= new Spectrum(bins, isSigned ? bins / 4 : 0));
      const energy = energies[i];
      if (Number.isFinite(energy) && (isSigned || energy !== 0)) spectrum.fill(energy);
      else spectrum.withoutEnergy++;
    }
  }

  /** From 0 or the lowest count to the highest, within `from` and `to`, in bins that are whole multiples of each channel's own. */
  report(
    channels: readonly number[],
    from: number = -Infinity,
    to: number = Infinity,
  ): Omit<SpectrumReply, 'filled' | 'events' | 'isGrowing'> {
    const chosen = channels.map((channel) => this.spectra[channel]);
    let [low, high, width, withoutEnergy] = [Infinity, -Infinity, 1, 0];
    for (const spectrum of chosen) {
      withoutEnergy += spectrum?.withoutEnergy ?? 0;
      if (!spectrum?.counts.some(Boolean)) continue;
      low = Math.min(low, spectrum.edge(spectrum.counts.findIndex(Boolean)));
      high = Math.max(high, spectrum.edge(spectrum.counts.findLastIndex(Boolean)));
      width = Math.max(width, spectrum.width);
    }
    [low, high] = [Math.max(Math.min(low, 0), from), Math.min(high, to)];
    const binsAt = (size: number): number => Math.floor(high / size) - Math.floor(low / size) + 1;
    if (binsAt(width) < 1) return { start: 0, width, counts: chosen.map(() => []), withoutEnergy };
    while (binsAt(width) > MOST_BINS_SENT) width *= 2;
    const first = Math.floor(low / width);
    const counts = chosen.map((spectrum) => {
      const sums = new Array<number>(binsAt(width)).fill(0);
      spectrum?.counts.forEach((count, bin) => {
        const at = count > 0 ? Math.floor(spectrum.edge(bin) / width) - first : -1;
        if (at >= 0 && at < sums.length) sums[at] += count;
      });
      return sums;
    });
    return { start: first * width, width, counts, withoutEnergy };
  }
}
