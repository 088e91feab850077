import { misuse } from '../../common/arguments';
import type { NativeChannel } from '../../native/histogram';
import { type Binning, edgesOf, type ScalarField } from './binning';
import { csvLines } from './csv';
import { fromJson, toJson } from './json';
import { merge } from './merge';
import { Spectrum } from './spectrum';

export interface HistogramValues {
  readonly field: ScalarField;
  readonly baseline_samples: number | null;
  readonly lost_bytes: number;
  readonly binning: Binning;
  readonly channels: readonly NativeChannel[];
}

/** The spectra of one field, a channel each, in the same bins. */
export class Histogram {
  /** The field that was counted. */
  readonly field: ScalarField;
  /** The `baselineSamples` that was given, if the field depends on it. */
  readonly baseline_samples: number | null;
  /** How many bytes of the inputs were cut off or damaged, and gave no events. */
  readonly lost_bytes: number;
  /** The rule that gives `edges`. */
  readonly binning: Binning;
  /** Bin i holds the values from `edges[i]` up to but without `edges[i + 1]`. */
  readonly edges: Float64Array;
  /** Every channel that was read out, with values or without, by stream and trace. */
  readonly channels: readonly Spectrum[];

  /** @internal */
  constructor(values: HistogramValues) {
    this.field = values.field;
    this.baseline_samples = values.baseline_samples;
    this.lost_bytes = values.lost_bytes;
    this.binning = values.binning;
    this.edges = edgesOf(values.binning);
    this.channels = values.channels.map((channel) => new Spectrum(channel));
  }

  /**
   * The histogram that one pass over the data of all the parts would have given, in whatever order they come. They
   * need the same field, and either the same `range` and `bins` or no `range`.
   */
  static merge(parts: readonly Histogram[]): Histogram {
    if (!Array.isArray(parts) || parts.length === 0 || !parts.every((part) => part instanceof Histogram)) {
      throw misuse('parts', 'an array of at least one Histogram', parts);
    }
    return new Histogram(merge(parts));
  }

  /** The reverse of `toJSON`. */
  static fromJSON(json: unknown): Histogram {
    return new Histogram(fromJson(json));
  }

  /** Plain data that loses nothing. A channel's `counts` start at its `first_bin`, and end with its last value. */
  toJSON(): Record<string, unknown> {
    return toJson(this);
  }

  /** A line for each channel and bin, and for each channel's underflow, overflow and NaN. */
  toCSV(): string {
    return [...csvLines(this)].join('');
  }
}
