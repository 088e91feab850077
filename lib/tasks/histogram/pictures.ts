// Turns a histogram into the charts of lib/draw.
import { checkBoolean, checkInteger, checkOptions, misuse } from '../../common/arguments';
import { formatCount } from '../../common/format';
import { type Bars, shorten } from '../../draw/chart';
import { barsAsSvg, svgColumns } from '../../draw/svg';
import { barsAsText, textColumns } from '../../draw/terminal';
import { describeWhere } from './recipe';
import { Histogram } from './result';
import type { Spectrum } from './spectrum';

/** How spectra are drawn. */
export interface DrawOptions {
  /** Draws the counts on a logarithmic axis. */
  log?: boolean;
  /** `true` draws the sum of the channels, and `false` each channel. By default, more than 8 channels are summed. */
  sum?: boolean;
  /** In characters for the terminal, and in pixels for SVG. */
  width?: number;
  /** The height of each spectrum, in lines for the terminal and in pixels for SVG. */
  height?: number;
}

const MOST_SEPARATE_CHARTS = 8;

function checkDrawing(histogram: unknown, options: DrawOptions, least: [number, number]): DrawOptions {
  if (!(histogram instanceof Histogram)) throw misuse('histogram', 'a Histogram', histogram);
  const { log, sum, width, height } = checkOptions(options, ['log', 'sum', 'width', 'height']);
  if (log !== undefined) checkBoolean('log', log);
  if (sum !== undefined) checkBoolean('sum', sum);
  if (width !== undefined) checkInteger('width', width, least[0], 100_000);
  if (height !== undefined) checkInteger('height', height, least[1], 10_000);
  return options;
}

const total = (spectra: readonly Spectrum[], valueOf: (spectrum: Spectrum) => number): number =>
  spectra.reduce((sum, spectrum) => sum + valueOf(spectrum), 0);

function titleOf({ origin }: Histogram, spectra: readonly Spectrum[], showsStream: boolean): string {
  const [{ streamid, trace_idx, card_address, card_channel, life_time_sec }] = spectra;
  const entries = total(spectra, (spectrum) => spectrum.entries);
  const rate = total(spectra, (spectrum) => spectrum.rate_hz);
  const figures = [`${formatCount(entries)} ${entries === 1 ? 'entry' : 'entries'}`];
  if (spectra.length === 1 && origin === 'scan') figures.push(`${shorten(life_time_sec)} s live`);
  if (!Number.isNaN(rate)) figures.push(`${shorten(rate)} Hz`);
  const card = card_address ? ` (card 0x${card_address.toString(16)}, input ${card_channel})` : '';
  const name = `${showsStream ? `stream ${streamid}, ` : ''}channel ${trace_idx}${card}`;
  return `${spectra.length > 1 ? `sum of ${spectra.length} channels` : name}: ${figures.join(', ')}`;
}

function noteOf({ where }: Histogram, spectra: readonly Spectrum[]): string {
  const outside = (['underflow', 'overflow', 'nan'] as const).flatMap((key) => {
    const count = total(spectra, (spectrum) => spectrum[key]);
    return count > 0 ? `${key === 'nan' ? 'NaN' : key} ${formatCount(count)}` : [];
  });
  const notes = [where && `where ${describeWhere(where)}`, outside.length > 0 && `not shown: ${outside.join(', ')}`];
  return notes.filter(Boolean).join('; ');
}

/** Each bar joins the same number of whole bins, since anything else would draw peaks that are not there. */
function barsOf({ edges, binning }: Histogram, spectra: readonly Spectrum[], most: number): [number[], number[]] {
  const sum = new Float64Array(binning.bins);
  for (const { counts } of spectra) for (let bin = 0; bin < sum.length; bin++) sum[bin] += counts[bin];
  // Where the user gave no range, each chart shows the range of its own counts.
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

/** The charts of the channels that have entries, with at most `mostBars` bars each. */
function chartsOf(histogram: Histogram, { log = false, sum }: DrawOptions, mostBars: number): Bars[] {
  const { field } = histogram;
  const blank = { xLabel: field, yLabel: '', edges: [], counts: [], isLogarithmic: log };
  const filled = histogram.channels.filter((spectrum) => spectrum.entries > 0);
  if (filled.length === 0) return [{ ...blank, title: `${field}: no entries`, note: noteOf(histogram, []) }];
  const showsStream = filled.some((spectrum) => spectrum.streamid !== filled[0].streamid);
  const groups = (sum ?? filled.length > MOST_SEPARATE_CHARTS) ? [filled] : filled.map((spectrum) => [spectrum]);
  return groups.map((spectra) => {
    const [edges, counts] = barsOf(histogram, spectra, mostBars);
    const title = `${field}, ${titleOf(histogram, spectra, showsStream)}`;
    const yLabel = `counts / ${shorten(edges[1] - edges[0], 6)}`;
    return { ...blank, title, yLabel, note: noteOf(histogram, spectra), edges, counts };
  });
}

/** Draws the channels that have entries as text for a terminal, 80 characters wide and 10 lines high by default. */
export function drawHistogram(histogram: Histogram, options: DrawOptions = {}): string {
  const { width = 80, height = 10 } = checkDrawing(histogram, options, [20, 1]);
  return barsAsText(chartsOf(histogram, options, textColumns(width)), width, height);
}

/** Draws the channels that have entries as an SVG document, 960 pixels wide and 280 high each by default. */
export function drawHistogramSvg(histogram: Histogram, options: DrawOptions = {}): string {
  const { width = 960, height = 280 } = checkDrawing(histogram, options, [200, 100]);
  return barsAsSvg(chartsOf(histogram, options, svgColumns(width)), width, height);
}
