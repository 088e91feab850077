import { printable } from '../common/format';
import {
  type Bars,
  type Curve,
  type Figure,
  lengthOf,
  outlineOf,
  scaleOf,
  shorten,
  type Span,
  spanOf,
  ticksOf,
  xSpanOf,
} from './chart';

/** The least room for the labels of the y axis. */
const MARGIN = 8;
const EIGHTHS = ' ▁▂▃▄▅▆▇█';
// A Braille character has 2 x 4 dots. These are their bits, row by row.
const BRAILLE = 0x2800;
const DOTS = [
  [0x01, 0x08],
  [0x02, 0x10],
  [0x04, 0x20],
  [0x40, 0x80],
];

/** The characters that are left for bars, in a chart of this width. */
export const textColumns = (width: number): number => width - MARGIN - 1;

const textOf = (lines: readonly string[]): string => `${lines.map(printable).join('\n')}\n`;

function rowOf(label: string | undefined, cells: string, margin: number): string {
  return `${(label === undefined ? '│' : `${label} ┤`).padStart(margin + 1)}${cells}`.trimEnd();
}

/** The x axis with its ticks, and their labels. */
function axisOf([low, high]: Span, columns: number, margin: number): string[] {
  const line = Array<string>(columns).fill('─');
  let labels = '';
  for (const [value, label] of ticksOf([low, high], Math.max(columns / 9, 2))) {
    const column = Math.max(Math.min(Math.floor(((value - low) * columns) / (high - low)), columns - 1), 0);
    const start = Math.max(Math.min(margin + 1 + column - (label.length >> 1), margin + 1 + columns - label.length), 0);
    if (labels && start <= labels.length) continue;
    line[column] = '┬';
    labels = labels.padEnd(start) + label;
  }
  return [`${' '.repeat(margin)}└${line.join('')}`, labels];
}

function barRows(bars: Bars, width: number, rows: number): string[] {
  const { edges, counts } = bars;
  if (counts.length === 0) return [];
  const [highest, heightOf] = scaleOf(bars);
  const barColumns = Math.floor(textColumns(width) / counts.length);
  const heights = counts.map((count) => count && Math.max(Math.round(heightOf(count) * rows * 8), 1));
  const lines = Array.from({ length: rows }, (_, i) => {
    const share = (rows - i) / rows;
    const top = bars.isLogarithmic ? (2 * highest) ** share / 2 : highest * share;
    const label = top < 1e7 ? String(Math.round(top)) : top.toExponential(1);
    const cells = heights.map((height) => EIGHTHS[Math.min(Math.max(height - 8 * (rows - 1 - i), 0), 8)]);
    const hasLabel = i === 0 || (i === rows >> 1 && top >= 10);
    return rowOf(hasLabel ? label : undefined, cells.map((cell) => cell.repeat(barColumns)).join(''), MARGIN);
  });
  return [...lines, ...axisOf([edges[0], edges[counts.length]], barColumns * counts.length, MARGIN)];
}

/** The charts one below the other, each with this many rows of bars. */
export function barsAsText(charts: readonly Bars[], width: number, rows: number): string {
  const linesOf = (bars: Bars): string[] => [
    bars.title,
    ...barRows(bars, width, rows),
    ...(bars.note ? [' '.repeat(MARGIN) + bars.note] : []),
  ];
  return charts.map((bars) => textOf(linesOf(bars))).join('\n');
}

function labelOf(value: number): string {
  const size = Math.abs(value);
  return size >= 1 && size < 1e10 ? String(Math.round(value * 10) / 10) : shorten(value, 3);
}

/** `length` is that of the figure's longest curve. */
function curveRows({ values }: Curve, length: number, columns: number, rows: number, margin: number): string[] {
  const [low, high] = spanOf(values);
  const cells = Array.from({ length: rows }, () => new Array<number>(columns).fill(0));
  // The values are halved, so that the difference of two very large ones stays finite.
  const points = outlineOf(values, 2 * columns).map((at) => [
    (length > 1 ? at / (length - 1) : 0.5) * (2 * columns - 1),
    ((high / 2 - values[at] / 2) / (high / 2 - low / 2) || 0) * (4 * rows - 1),
  ]);
  points.forEach((to, i) => {
    const from = points[Math.max(0, i - 1)];
    const steps = Math.ceil(Math.max(1, Math.abs(to[0] - from[0]), Math.abs(to[1] - from[1])));
    for (let step = 0; step <= steps; step++) {
      const [x, y] = [0, 1].map((axis) => Math.round(from[axis] + ((to[axis] - from[axis]) * step) / steps));
      cells[y >> 2][x >> 1] |= DOTS[y & 3][x & 1];
    }
  });
  return cells.map((row, i) => {
    const dots = row.map((bits) => (bits ? String.fromCharCode(BRAILLE + bits) : ' '));
    return rowOf(i === 0 ? labelOf(high) : i === rows - 1 ? labelOf(low) : undefined, dots.join(''), margin);
  });
}

/** Each curve gets this many rows and a scale of its own, so that the picture needs no colours. */
export function figureAsText(figure: Figure, width: number, rows: number = figure.curves.length > 2 ? 6 : 12): string {
  const labels = figure.curves.flatMap(({ values }) => spanOf(values).map(labelOf));
  const margin = Math.max(MARGIN, ...labels.map(({ length }) => length + 1));
  const columns = width - margin - 1;
  return textOf([
    figure.title,
    ...figure.curves.flatMap((curve) => [
      '',
      `${curve.label}, ${figure.yLabel}`,
      ...curveRows(curve, lengthOf(figure), columns, rows, margin),
    ]),
    ...axisOf(xSpanOf(figure), columns, margin),
    figure.xLabel.padStart(margin + ((columns + figure.xLabel.length) >> 1)),
  ]);
}
