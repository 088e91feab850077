import { checkDrawing, type DrawOptions, type Plot, plotsOf, ticksOf } from './plot';
import type { Histogram } from './result';

const EIGHTHS = ' ▁▂▃▄▅▆▇█';
/** For the counts' labels. */
export const MARGIN = 8;

function countLabel(count: number): string {
  return count < 1e7 ? String(Math.round(count)) : count.toExponential(1);
}

/** A line with ticks, and their labels. */
export function axisOf(low: number, high: number, columns: number): string[] {
  const line = Array<string>(columns).fill('─');
  let labels = '';
  for (const [value, label] of ticksOf(low, high, Math.max(columns / 9, 2))) {
    const column = Math.min(Math.floor(((value - low) * columns) / (high - low)), columns - 1);
    const start = Math.max(Math.min(MARGIN + 1 + column - (label.length >> 1), MARGIN + 1 + columns - label.length), 0);
    if (labels && start <= labels.length) continue;
    line[column] = '┬';
    labels = labels.padEnd(start) + label;
  }
  return [`${' '.repeat(MARGIN)}└${line.join('')}`, labels];
}

function linesOf(plot: Plot, mostColumns: number, rows: number, log: boolean): string[] {
  if (plot.counts.length === 0) return [];
  const barColumns = Math.floor(mostColumns / plot.counts.length);
  const heights = plot.counts.map((count) => count && Math.max(Math.round(plot.scale(count) * rows * 8), 1));
  const lines = Array.from({ length: rows }, (_, i) => {
    const row = rows - 1 - i;
    const share = (row + 1) / rows;
    const top = log ? (2 * plot.highest) ** share / 2 : plot.highest * share;
    const hasLabel = i === 0 || (i === rows >> 1 && top >= 10);
    const bars = heights.map((height) => EIGHTHS[Math.min(Math.max(height - 8 * row, 0), 8)].repeat(barColumns));
    return `${(hasLabel ? `${countLabel(top)} ┤` : '│').padStart(MARGIN + 1)}${bars.join('')}`.trimEnd();
  });
  return [...lines, ...axisOf(plot.edges[0], plot.edges[plot.counts.length], barColumns * plot.counts.length)];
}

/** Draws the channels that have entries as text for a terminal, 80 characters wide and 10 high by default. */
export function drawHistogram(histogram: Histogram, options: DrawOptions = {}): string {
  const { width = 80, height = 10, log = false } = checkDrawing(histogram, options, [20, 1]);
  const columns = width - MARGIN - 1;
  const pictures = plotsOf(histogram, options, columns).map((plot) => {
    const lines = [`${histogram.field}, ${plot.title}`, ...linesOf(plot, columns, height, log)];
    if (plot.outside) lines.push(`${' '.repeat(MARGIN)}not shown: ${plot.outside}`);
    return `${lines.join('\n')}\n`;
  });
  return pictures.join('\n') || `${histogram.field}: no entries\n`;
}
