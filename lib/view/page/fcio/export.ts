// Saves the spectrum as it is shown: with its channels, bins and zoom.
import { barsAsSvg } from '../../../draw/svg';
import { h } from '../dom';

export interface ShownSpectrum {
  field: string;
  where: string | undefined;
  xLabel: string;
  yLabel: string;
  /** Bin i starts at `start + i * width`. */
  start: number;
  width: number;
  lines: { label: string; counts: number[] }[];
  isLogarithmic: boolean;
}

const edgesOf = ({ start, width, lines }: ShownSpectrum): number[] =>
  Array.from({ length: lines[0].counts.length + 1 }, (_, i) => start + i * width);

function download(name: string, type: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type }));
  h('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** A line for each bin, and a column for each channel. */
export function saveCsv(spectrum: ShownSpectrum): void {
  const { field, lines } = spectrum;
  const edges = edgesOf(spectrum);
  const names = lines.map(({ label }) => (label.startsWith('Sum') ? 'sum' : label.replace('Ch ', 'channel_')));
  const rows = edges.slice(1).map((high, i) => [edges[i], high, ...lines.map(({ counts }) => counts[i])]);
  download(`${field}.csv`, 'text/csv', `${[['low', 'high', ...names], ...rows].join('\n')}\n`);
}

export function saveSvg(spectrum: ShownSpectrum): void {
  const { field, where, xLabel, yLabel, lines, isLogarithmic } = spectrum;
  const shared = { xLabel, yLabel, isLogarithmic, edges: edgesOf(spectrum), note: where ? `where ${where}` : '' };
  const charts = lines.map(({ label, counts }) => ({ ...shared, title: `${field}, ${label}`, counts }));
  download(`${field}.svg`, 'image/svg+xml', barsAsSvg(charts, 1200, lines.length === 1 ? 480 : 280));
}
