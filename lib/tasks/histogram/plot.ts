// What the terminal's and the SVG's pictures share.
import { checkBoolean, checkInteger, checkOptions, misuse } from '../../common/arguments';
import { Histogram } from './result';
import type { Spectrum } from './spectrum';

/** How spectra are drawn. */
export interface DrawOptions {
  /** Draws the counts on a logarithmic axis. */
  log?: boolean;
  /** `true` draws the sum of the channels, and `false` each channel. The default sums more than 8. */
  sum?: boolean;
  /** In characters for the terminal, and in pixels for SVG. */
  width?: number;
  /** Of each spectrum, in the same unit. */
  height?: number;
}

/** One picture: bars between edges, and its captions. */
export interface Plot {
  title: string;
  /** The counts outside the bins, if there are any. */
  outside: string;
  edges: number[];
  counts: number[];
  highest: number;
  /** A bar's height, from 0 to 1. */
  scale(count: number): number;
}

const MOST_SEPARATE_PLOTS = 8;

export function checkDrawing(histogram: unknown, options: DrawOptions, least: [number, number]): DrawOptions {
  if (!(histogram instanceof Histogram)) throw misuse('histogram', 'a Histogram', histogram);
  const { log, sum, width, height } = checkOptions(options, ['log', 'sum', 'width', 'height']);
  if (log !== undefined) checkBoolean('log', log);
  if (sum !== undefined) checkBoolean('sum', sum);
  if (width !== undefined) checkInteger('width', width, least[0], 100_000);
  if (height !== undefined) checkInteger('height', height, least[1], 10_000);
  return options;
}

export const shorten = (value: number, digits: number = 4): string => String(Number(value.toPrecision(digits)));

const total = (spectra: readonly Spectrum[], valueOf: (spectrum: Spectrum) => number): number =>
  spectra.reduce((sum, spectrum) => sum + valueOf(spectrum), 0);

function titleOf(spectra: readonly Spectrum[], showsStream: boolean): string {
  const [{ streamid, trace_idx, card_address, card_channel, life_time_sec }] = spectra;
  const entries = total(spectra, (spectrum) => spectrum.entries);
  const rate = total(spectra, (spectrum) => spectrum.rate_hz);
  const figures = [`${entries.toLocaleString('en-US')} ${entries === 1 ? 'entry' : 'entries'}`];
  if (spectra.length === 1) figures.push(`${shorten(life_time_sec)} s live`);
  if (!Number.isNaN(rate)) figures.push(`${shorten(rate)} Hz`);
  const card = card_address ? ` (card 0x${card_address.toString(16)}, input ${card_channel})` : '';
  const name = `${showsStream ? `stream ${streamid}, ` : ''}channel ${trace_idx}${card}`;
  return `${spectra.length > 1 ? `sum of ${spectra.length} channels` : name}: ${figures.join(', ')}`;
}

function outsideOf(spectra: readonly Spectrum[]): string {
  return (['underflow', 'overflow', 'nan'] as const)
    .map((key) => [key === 'nan' ? 'NaN' : key, total(spectra, (spectrum) => spectrum[key])] as const)
    .filter(([, count]) => count > 0)
    .map(([name, count]) => `${name} ${count.toLocaleString('en-US')}`)
    .join(', ');
}

/** Each bar joins the same number of whole bins, since anything else would draw peaks that are not there. */
function barsOf({ edges, binning }: Histogram, spectra: readonly Spectrum[], most: number): [number[], number[]] {
  const sum = new Float64Array(binning.bins);
  for (const { counts } of spectra) for (let bin = 0; bin < sum.length; bin++) sum[bin] += counts[bin];
  // Where the user gave no range, each picture shows its own.
  const [first, end] =
    binning.kind === 'auto' ? [Math.max(sum.findIndex(Boolean), 0), sum.findLastIndex(Boolean) + 1] : [0, sum.length];
  const step = Math.ceil((end - first) / most);
  const [bounds, counts]: number[][] = [[edges[first]], []];
  for (let bin = first; bin < end; bin += step) {
    counts.push(sum.subarray(bin, bin + step).reduce((a, b) => a + b));
    bounds.push(edges[Math.min(bin + step, sum.length)]);
  }
  return [bounds, counts];
}

/** The pictures of the channels that have entries, with at most `mostBars` bars each. */
export function plotsOf(histogram: Histogram, { log, sum }: DrawOptions, mostBars: number): Plot[] {
  const filled = histogram.channels.filter((spectrum) => spectrum.entries > 0);
  const isSummed = filled.length > 0 && (sum ?? filled.length > MOST_SEPARATE_PLOTS);
  const showsStream = filled.some((spectrum) => spectrum.streamid !== filled[0].streamid);
  return (isSummed ? [filled] : filled.map((spectrum) => [spectrum])).map((spectra) => {
    const [edges, counts] = barsOf(histogram, spectra, mostBars);
    const highest = counts.reduce((a, b) => Math.max(a, b), 1);
    // A logarithmic axis starts at a half, so that a single count shows.
    const scale = (count: number): number =>
      log ? count && Math.log(2 * count) / Math.log(2 * highest) : count / highest;
    return { title: titleOf(spectra, showsStream), outside: outsideOf(spectra), edges, counts, highest, scale };
  });
}

/** Round values from `low` to `high`, at most about `count`, with their labels. */
export function ticksOf(low: number, high: number, count: number): [value: number, label: string][] {
  if (!(high > low)) return [];
  const power = Math.floor(Math.log10((high - low) / count));
  const step = ([1, 2, 5].find((factor) => factor * 10 ** power >= (high - low) / count) ?? 10) * 10 ** power;
  const first = Math.ceil(low / step);
  const values = Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
  return values.map((value) => [value, shorten(value, 15)]);
}
