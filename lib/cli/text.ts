// Text for people.
import { printable } from '../common/format';
import type { Config } from '../fcio/records/config';

export { counted, formatBytes, formatCount, formatDuration, printable } from '../common/format';

/** A title, and below it labels and values in two columns. */
export function formatSection(title: string, rows: readonly (readonly [string, string])[]): string {
  const width = Math.max(0, ...rows.map(([label]) => label.length));
  const lines = rows.map(([label, value]) => `  ${label.padEnd(width)}  ${value}`);
  return `${[title, ...lines].map(printable).join('\n')}\n`;
}

/** Sorted numbers, such as `0-3, 8`. */
export function formatRanges(numbers: readonly number[]): string {
  const starts = numbers.filter((number, i) => numbers[i - 1] !== number - 1);
  const ends = numbers.filter((number, i) => numbers[i + 1] !== number + 1);
  return starts.map((start, i) => (start === ends[i] ? start : `${start}-${ends[i]}`)).join(', ');
}

/** Rows for `formatSection`: up to ten items under one label. */
export function listRows(label: string, items: readonly string[]): [string, string][] {
  const shown = items.length > 10 ? [...items.slice(0, 9), `and ${items.length - 9} more`] : items;
  return (shown.length > 0 ? shown : ['none']).map((item, i) => [i === 0 ? label : '', item]);
}

/** Rows of cells in aligned columns. The first `textColumns` are aligned to the left, and the others to the right. */
export function formatTable(textColumns: number, rows: readonly (readonly string[])[]): string {
  const cells = rows.map((row) => row.map(printable));
  const widths = cells[0].map((_, i) => cells.reduce((widest, row) => Math.max(widest, row[i]?.length ?? 0), 0));
  const pad = (cell: string, i: number): string =>
    i < textColumns ? cell.padEnd(widths[i]) : cell.padStart(widths[i]);
  return cells.map((row) => `${row.map(pad).join('  ').trimEnd()}\n`).join('');
}

export function sumOf<T>(items: readonly T[], valueOf: (item: T) => number): number {
  return items.reduce((sum, item) => sum + valueOf(item), 0);
}

export const formatPercent = (fraction: number): string => `${Number((100 * fraction).toPrecision(3))}%`;

export const formatRate = (hertz: number): string => `${Number(hertz.toPrecision(4))} Hz`;

interface NamedRun {
  path: string;
  segments?: string[];
}

export function nameRun({ path, segments }: NamedRun): string {
  return segments ? `${path} (${segments.length} segments)` : path;
}

/** The message without the file's name, unless the run has several files. */
export function describeDamage({ path, message }: { path: string; message: string }, run: NamedRun): string {
  return run.segments ? message : message.slice(path.length + 2);
}

export function describeConfig(
  config: Pick<Config, 'adcs' | 'triggers' | 'eventsamples' | 'adcbits' | 'sampling_period_ns'>,
): string {
  const triggers = config.triggers > 0 ? ` and ${config.triggers} trigger` : '';
  const sampling = config.sampling_period_ns ? `, ${config.sampling_period_ns} ns a sample` : '';
  return `${config.adcs} ADC${triggers} channels x ${config.eventsamples} samples, ${config.adcbits} bits${sampling}`;
}
