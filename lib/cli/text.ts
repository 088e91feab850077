// Text for people.
import { printable } from '../common/format';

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
