import { axisOf, MARGIN } from '../../tasks/histogram/terminal';
import { type Curve, type Figure, outlineOf, spanOf, xSpanOf } from './figure';

// A Braille character has 2 x 4 dots. These are their bits, row by row.
const BRAILLE = 0x2800;
const DOTS = [
  [0x01, 0x08],
  [0x02, 0x10],
  [0x04, 0x20],
  [0x40, 0x80],
];

const labelOf = (value: number): string => String(Math.round(value * 10) / 10);

function linesOf({ values }: Curve, columns: number, rows: number, margin: number): string[] {
  const [low, high] = spanOf(values);
  const cells = Array.from({ length: rows }, () => new Array<number>(columns).fill(0));
  const points = outlineOf(values, 2 * columns).map((at) => [
    (values.length > 1 ? at / (values.length - 1) : 0.5) * (2 * columns - 1),
    ((high - values[at]) / (high - low)) * (4 * rows - 1),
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
    const label = i === 0 ? `${labelOf(high)} ┤` : i === rows - 1 ? `${labelOf(low)} ┤` : '│';
    const dots = row.map((bits) => (bits ? String.fromCharCode(BRAILLE + bits) : ' '));
    return `${label.padStart(margin + 1)}${dots.join('')}`.trimEnd();
  });
}

/** The lines of a picture with a scale for each curve, so that it needs no colours. The title is not escaped. */
export function drawText(
  figure: Figure,
  width: number = 80,
  rows: number = figure.curves.length > 2 ? 6 : 12,
): string[] {
  const labels = figure.curves.flatMap(({ values }) => spanOf(values).map(labelOf));
  const margin = Math.max(MARGIN, ...labels.map(({ length }) => length + 1));
  const columns = width - margin - 1;
  const [first, last] = xSpanOf(figure);
  const axis = axisOf(first, last, columns).map((line) => ' '.repeat(margin - MARGIN) + line);
  return [
    figure.title,
    ...figure.curves.flatMap((curve) => [
      '',
      `${curve.label}, ${figure.yLabel}`,
      ...linesOf(curve, columns, rows, margin),
    ]),
    ...axis,
    figure.xLabel.padStart(margin + ((columns + figure.xLabel.length) >> 1)),
  ];
}
