// Where the bins of a histogram lie.
import { checkInteger, misuse } from '../../common/arguments';
import { COLUMN_TYPES, type ScanField } from '../../fcio/scan/fields';

/** A field that has one number for each trace. */
export type ScalarField = Exclude<ScanField, 'waveform'>;

export const SCALAR_FIELDS: readonly ScalarField[] = (Object.keys(COLUMN_TYPES) as ScanField[]).filter(
  (field) => field !== 'waveform',
);

/** `bins` bins of equal width from `low` to `high`. */
export interface FixedBinning {
  readonly kind: 'fixed';
  readonly bins: number;
  readonly low: number;
  readonly high: number;
}

/**
 * Bins that follow the data. Their width is the smallest power of two at which all values fit into `most_bins`, and
 * their edges are multiples of it, so the bins of any two results nest.
 */
export interface AutoBinning {
  readonly kind: 'auto';
  readonly bins: number;
  readonly low: number;
  readonly width: number;
  readonly most_bins: number;
}

/** Where the bins lie. All channels share them. */
export type Binning = FixedBinning | AutoBinning;

export const MOST_BINS = 2 ** 20;
const DEFAULT_MOST_BINS = 4096;

/** Narrower bins would show only the steps in which the field is stored. */
export function finestExponent(field: ScalarField): number {
  if (field.endsWith('_sec')) return -28;
  return ['pulser', 'fpga_baseline', 'wf_baseline', 'wf_noise'].includes(field) ? -10 : 0;
}

/** Unless each bin spans the same number of integers, an integer field's spectrum looks like a comb. */
function defaultBins(field: ScalarField, span: number): number {
  if (finestExponent(field) === 0 && Number.isInteger(span)) {
    if (span <= DEFAULT_MOST_BINS) return span;
    for (let bins = DEFAULT_MOST_BINS; bins >= 256; bins--) if (span % bins === 0) return bins;
  }
  return 1000;
}

export function edgesOf(binning: Binning): Float64Array {
  const { bins, low } = binning;
  const edges = new Float64Array(bins + 1);
  if (binning.kind === 'auto') return edges.map((_, i) => low + i * binning.width);
  return edges.map((_, i) => (i === bins ? binning.high : low + ((binning.high - low) * i) / bins));
}

export function checkBinning(field: ScalarField, bins: unknown, range: unknown): Binning {
  if (range === undefined) {
    const most_bins = checkInteger('bins', bins ?? DEFAULT_MOST_BINS, 2, MOST_BINS);
    return { kind: 'auto', bins: 0, low: 0, width: 2 ** finestExponent(field), most_bins };
  }
  if (!Array.isArray(range) || range.length !== 2 || range.some((end) => typeof end !== 'number')) {
    throw misuse('range', '[low, high]', range);
  }
  const [low, high] = range as number[];
  if (!(low < high && Number.isFinite(high - low))) throw misuse('range', 'finite and rising', range, RangeError);
  const count = checkInteger('bins', bins ?? defaultBins(field, high - low), 1, MOST_BINS);
  const binning: Binning = { kind: 'fixed', bins: count, low, high };
  if (edgesOf(binning).every((edge, i, edges) => i === 0 || edge > edges[i - 1])) return binning;
  throw misuse('range', `wide enough for doubles to tell ${count} bins apart`, range, RangeError);
}

export function describeBinning(binning: Binning): string {
  return binning.kind === 'auto' ? 'no given range' : `${binning.bins} bins from ${binning.low} to ${binning.high}`;
}

/** The bins that one pass over the data of all the parts would have chosen. */
export function commonBinning(parts: readonly AutoBinning[]): AutoBinning {
  const most_bins = parts.reduce((most, part) => Math.min(most, part.most_bins), MOST_BINS);
  let [width, min, max] = [0, Infinity, -Infinity];
  for (const part of parts) {
    width = Math.max(width, part.width);
    if (part.bins > 0) [min, max] = [Math.min(min, part.low), Math.max(max, part.low + (part.bins - 1) * part.width)];
  }
  if (min > max) return { kind: 'auto', bins: 0, low: 0, width, most_bins };
  for (; ; width *= 2) {
    const bins = Math.floor(max / width) - Math.floor(min / width) + 1;
    if (bins <= most_bins) return { kind: 'auto', bins, low: Math.floor(min / width) * width, width, most_bins };
  }
}

/** Adds counts that were made in the bins `from` to those in the bins `to`, which hold them. */
export function addCounts(sum: Float64Array, to: Binning, counts: Float64Array, from: Binning): void {
  const isAuto = to.kind === 'auto' && from.kind === 'auto';
  const [first, scale, shift] = isAuto ? [from.low / from.width, from.width / to.width, to.low / to.width] : [0, 1, 0];
  for (let bin = 0; bin < counts.length; bin++) sum[Math.floor((first + bin) * scale) - shift] += counts[bin];
}
