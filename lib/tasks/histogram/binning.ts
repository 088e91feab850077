// Where the bins of a histogram lie.
import { checkInteger, misuse } from '../../common/arguments';
import { PULSE_FIELDS, SCAN_FIELDS, type ScanField } from '../../fcio/scan/fields';

/** A field that has one number for each trace. */
export type ScalarField = Exclude<ScanField, 'waveform'>;

export const SCALAR_FIELDS: readonly ScalarField[] = SCAN_FIELDS.filter((field) => field !== 'waveform');

/** `bins` bins of equal width from `low` to `high`. */
export interface FixedBinning {
  /** Tells it from `AutoBinning`. */
  readonly kind: 'fixed';
  /** The number of bins. */
  readonly bins: number;
  /** The first edge. */
  readonly low: number;
  /** The last edge. */
  readonly high: number;
}

/**
 * Bins that follow the data. Their width is the smallest power of two at which all values fit into `most_bins`, and
 * their edges are multiples of it, so the bins of any two results nest.
 */
export interface AutoBinning {
  /** Tells it from `FixedBinning`. */
  readonly kind: 'auto';
  /** The number of bins so far. */
  readonly bins: number;
  /** The first edge. */
  readonly low: number;
  /** The width of a bin. */
  readonly width: number;
  /** The largest number of bins that there may be. */
  readonly most_bins: number;
}

/** Where the bins lie. All channels share them. */
export type Binning = FixedBinning | AutoBinning;

export const MOST_BINS = 2 ** 20;
const DEFAULT_MOST_BINS = 4096;
const MOST_BINS_OF_ALL_CHANNELS = 2 ** 24;
/** For values of unknown size, bins start this narrow. */
export const OTHER_VALUES_EXPONENT = -80;

/** No bin is narrower than 2 to this power. Narrower bins would show only the steps in which the field is stored. */
export function finestExponent(field: ScalarField): number {
  if (field.endsWith('_sec')) return -28;
  if (field === 'AoE' || field.endsWith('_slope')) return -24;
  // A time point is a multiple of the sampling period, which is at most 16 ns.
  if (field.startsWith('tp_')) return 4;
  const isMeasured = (PULSE_FIELDS as readonly string[]).includes(field);
  return isMeasured || ['pulser', 'fpga_baseline', 'wf_baseline', 'wf_noise'].includes(field) ? -10 : 0;
}

export function requireRoom(bins: number, channels: number): void {
  if (bins * channels <= MOST_BINS_OF_ALL_CHANNELS) return;
  throw new RangeError('all channels together may have 16,777,216 bins; ask for fewer bins or channels');
}

/** A field that moves in whole steps gives a spectrum like a comb, unless each bin spans the same number of steps. */
function defaultBins(exponent: number, span: number): number {
  const steps = span / 2 ** exponent;
  if (exponent >= 0 && Number.isInteger(steps)) {
    if (steps <= DEFAULT_MOST_BINS) return steps;
    for (let bins = DEFAULT_MOST_BINS; bins >= 256; bins--) if (steps % bins === 0) return bins;
  }
  return 1000;
}

export function edgesOf(binning: Binning): Float64Array {
  const { bins, low } = binning;
  const edges = new Float64Array(bins + 1);
  if (binning.kind === 'auto') return edges.map((_, i) => low + i * binning.width);
  return edges.map((_, i) => (i === bins ? binning.high : low + ((binning.high - low) * i) / bins));
}

/** `exponent` is as `finestExponent` gives it. */
export function checkBinning(exponent: number, bins: unknown, range: unknown): Binning {
  if (range === undefined) {
    const most_bins = checkInteger('bins', bins ?? DEFAULT_MOST_BINS, 2, MOST_BINS);
    return { kind: 'auto', bins: 0, low: 0, width: 2 ** exponent, most_bins };
  }
  if (!Array.isArray(range) || range.length !== 2 || range.some((end) => typeof end !== 'number')) {
    throw misuse('range', '[low, high]', range);
  }
  const [low, high] = range as number[];
  if (!(low < high && Number.isFinite(high - low))) throw misuse('range', 'finite and rising', range, RangeError);
  const count = checkInteger('bins', bins ?? defaultBins(exponent, high - low), 1, MOST_BINS);
  const binning: Binning = { kind: 'fixed', bins: count, low, high };
  if (edgesOf(binning).every((edge, i, edges) => i === 0 || edge > edges[i - 1])) return binning;
  throw misuse('range', `wide enough for doubles to tell ${count} bins apart`, range, RangeError);
}

export function describeBinning(binning: Binning): string {
  return binning.kind === 'auto' ? 'no given range' : `${binning.bins} bins from ${binning.low} to ${binning.high}`;
}

/** The bins that one pass would have chosen for the data of all the parts, and for values from `min` to `max`. */
export function coveringBinning(
  parts: readonly AutoBinning[],
  min: number = Infinity,
  max: number = -Infinity,
): AutoBinning {
  const most_bins = parts.reduce((most, part) => Math.min(most, part.most_bins), MOST_BINS);
  let width = 0;
  for (const part of parts) {
    width = Math.max(width, part.width);
    if (part.bins > 0) [min, max] = [Math.min(min, part.low), Math.max(max, part.low + (part.bins - 1) * part.width)];
  }
  if (min > max) return { kind: 'auto', bins: 0, low: 0, width, most_bins };
  for (; ; width *= 2) {
    // A tiny negative value over a wide bin rounds to 0, but belongs below it.
    const [first, last] = [min, max].map((value) => Math.floor(value / width) || (value < 0 ? -1 : 0));
    const hasExactEdges = Math.max(-min, max) / width < 2 ** 52;
    const bins = last - first + 1;
    if (hasExactEdges && bins <= most_bins) return { kind: 'auto', bins, low: first * width, width, most_bins };
  }
}

/** Adds counts that were made in the bins `from` to those in the bins `to`, which hold them. */
export function addCounts(sum: Float64Array, to: Binning, counts: Float64Array, from: Binning): void {
  const isAuto = to.kind === 'auto' && from.kind === 'auto';
  const [first, scale, shift] = isAuto ? [from.low / from.width, from.width / to.width, to.low / to.width] : [0, 1, 0];
  for (let bin = 0; bin < counts.length; bin++) sum[Math.floor((first + bin) * scale) - shift] += counts[bin];
}
