import { checkBoolean, checkOptions, checkString, misuse } from '../../common/arguments';
import type { PulseParameters, Where } from '../../fcio';
import type { NativeChannel } from '../../native/histogram';
import { type Binning, checkBinning, edgesOf, OTHER_VALUES_EXPONENT, type ScalarField } from './binning';
import { csvLines } from './csv';
import { type ChannelColumns, checkFill, fill } from './fill';
import { fromJson, toJson } from './json';
import { merge } from './merge';
import { type HistogramOrigin, ORIGINS, plainRecipe, type Recipe } from './recipe';
import { Spectrum } from './spectrum';

export interface HistogramValues extends Recipe {
  readonly lost_bytes: number;
  readonly binning: Binning;
  readonly channels: readonly NativeChannel[];
}

/** The options of `new Histogram`. */
export interface EmptyHistogramOptions {
  /** A name for the values, which labels pictures. Only histograms of one name can be merged. The default is `value`. */
  field?: string;
  /** The first and last edge. Without it the bins follow the data, and hold every finite value. */
  range?: readonly [low: number, high: number];
  /** The number of bins in `range`. Without a range, the most that there may be: 4096 by default. */
  bins?: number;
  /** Says that the values are whole numbers, so that each bin can span the same number of them. */
  integers?: boolean;
}

/** The spectra of one quantity, a channel each, in the same bins. */
export class Histogram {
  /** The field that was counted. Unless `origin` is `'scan'`, this is a name that the user chose. */
  declare readonly field: ScalarField;
  /** Where the values came from: a field of `scan`, a field of a Rogue layout, or `fill`. Only the first has live time. */
  declare readonly origin: HistogramOrigin;
  /** The `baselineSamples` that was given, if the field or the selection depends on it. */
  declare readonly baseline_samples: number | null;
  /** The pulse parameters that were used, if the field or the selection depends on them. */
  declare readonly pulse: PulseParameters | null;
  /** The selection of rows, if there was one. */
  declare readonly where: Where | null;
  /** How many bytes of the inputs were truncated or damaged, and gave no events. */
  declare readonly lost_bytes: number;
  /** The rule that gives `edges`. */
  declare readonly binning: Binning;
  /** Bin i holds the values from `edges[i]` up to but without `edges[i + 1]`. */
  declare readonly edges: Float64Array;
  /** Every channel that was read out or filled, with values or without, sorted by stream and trace. */
  declare readonly channels: readonly Spectrum[];

  /** An empty histogram, to `fill` with values of your own. */
  constructor(options: EmptyHistogramOptions = {}) {
    const {
      field = 'value',
      range,
      bins,
      integers = false,
    } = checkOptions(options, ['field', 'range', 'bins', 'integers']);
    const binning = checkBinning(checkBoolean('integers', integers) ? 0 : OTHER_VALUES_EXPONENT, bins, range);
    this.take({ ...plainRecipe(checkString('field', field), 'fill'), lost_bytes: 0, binning, channels: [] });
  }

  /** @internal */
  static of(values: HistogramValues): Histogram {
    return new Histogram().take(values);
  }

  /**
   * The histogram that one pass over the data of all the parts would have given, in whatever order they come. They
   * need the same field, pulse parameters and selection, and either the same `range` and `bins` or no `range`.
   */
  static merge(parts: readonly Histogram[]): Histogram {
    if (!Array.isArray(parts) || parts.length === 0 || !parts.every((part) => part instanceof Histogram)) {
      throw misuse('parts', 'an array of at least one Histogram', parts);
    }
    return Histogram.of(merge(parts));
  }

  /** The reverse of `toJSON`. It also reads what earlier releases saved. */
  static fromJSON(json: unknown): Histogram {
    return Histogram.of(fromJson(json));
  }

  /**
   * Counts one value, or an array of them. `channel` is their `trace_idx`, 0 by default. It can be a column with an
   * entry for each value, or an object with such columns, such as a batch's `columns`.
   *
   * Without a `range`, a new highest or lowest value replaces `edges` and each channel's `counts` with new arrays.
   * A histogram that `histogram()` has counted cannot be filled, since its rates would become wrong.
   */
  fill(
    values: number | bigint | ArrayLike<number> | ArrayLike<bigint>,
    channel: number | ArrayLike<number> | ChannelColumns = 0,
  ): this {
    if (this.origin !== 'fill') {
      throw new TypeError(`this histogram was ${ORIGINS[this.origin]}; fill one that "new Histogram()" has made`);
    }
    fill(this, ...checkFill(values, channel));
    return this;
  }

  /** Plain data that loses nothing. A channel's `counts` start at its `first_bin`, and end with its last value. */
  toJSON(): Record<string, unknown> {
    return toJson(this);
  }

  /** A line for each channel and bin, and for each channel's underflow, overflow and NaN. */
  toCSV(): string {
    return [...csvLines(this)].join('');
  }

  private take({
    field,
    origin,
    baseline_samples,
    pulse,
    where,
    lost_bytes,
    binning,
    channels,
  }: HistogramValues): this {
    const spectra = channels.map((channel) => new Spectrum(channel));
    const recipe = { field, origin, baseline_samples, pulse, where };
    return Object.assign(this, recipe, { lost_bytes, binning, edges: edgesOf(binning), channels: spectra });
  }
}
