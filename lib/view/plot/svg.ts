import { ticksOf } from '../../tasks/histogram/plot';
import { round, svgDocument, text } from '../../tasks/histogram/svg';
import { type Figure, outlineOf, spanOf, xSpanOf } from './figure';

const [LEFT, RIGHT, TOP, BOTTOM] = [88, 32, 40, 44];
const [LEGEND_WIDTH, LEGEND_HEIGHT] = [84, 18];
const COLOURS = '#2563eb #e8710a #0f9d6b #d6336c #7c4ddb #0b9bb5 #b08900 #8d5b3f #64748b #6aa312'.split(' ');

/** XML has no way to write most control characters. */
function escaped(content: string): string {
  return content
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, '\ufffd')
    .replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** All curves on one pair of axes. The legend adds to the height. */
export function drawSvg(figure: Figure, width: number = 960, height: number = 480): string {
  const { curves, start, step } = figure;
  const [right, floor] = [width - RIGHT, height - BOTTOM];
  const [first, last] = xSpanOf(figure);
  const [lowest, highest] = spanOf(curves.flatMap(({ values }) => spanOf(values)));
  const [low, high] = [lowest - 0.05 * (highest - lowest), highest + 0.05 * (highest - lowest)];
  const x = (value: number): number => round(LEFT + ((value - first) / (last - first)) * (right - LEFT));
  const y = (value: number): number => round(floor - ((value - low) / (high - low)) * (floor - TOP));
  const perRow = Math.max(1, Math.floor((right - LEFT) / LEGEND_WIDTH));
  const lines = curves.flatMap(({ label, values }, i) => {
    const stroke = `stroke="${COLOURS[i % COLOURS.length]}"`;
    const points = outlineOf(values, 2 * (right - LEFT)).map((at) => `${x(start + at * step)},${y(values[at])}`);
    const [left, top] = [LEFT + (i % perRow) * LEGEND_WIDTH, height + 8 + Math.floor(i / perRow) * LEGEND_HEIGHT];
    // A single sample is drawn as a line of no length.
    if (points.length === 1) points.push(points[0]);
    return [
      `<polyline points="${points.join(' ')}" fill="none" ${stroke} stroke-linejoin="round" stroke-linecap="round"/>`,
      `<path d="M${left} ${top}h16" ${stroke} stroke-width="3"/>`,
      text(left + 22, top + 4, 'start', escaped(label)),
    ];
  });
  return svgDocument(width, height + 6 + Math.ceil(curves.length / perRow) * LEGEND_HEIGHT, [
    text(LEFT, TOP - 16, 'start', escaped(figure.title), ' font-weight="bold"'),
    ...ticksOf(low, high, Math.max(3, (floor - TOP) / 45)).flatMap(([value, label]) => [
      `<path d="M${LEFT} ${y(value)}H${right}" stroke="#e3e6ea"/>`,
      text(LEFT - 6, y(value) + 4, 'end', label),
    ]),
    ...ticksOf(first, last, Math.max(3, (right - LEFT) / 80)).flatMap(([value, label]) => [
      `<path d="M${x(value)} ${TOP}V${floor + 5}" stroke="#e3e6ea"/>`,
      text(x(value), floor + 18, 'middle', label),
    ]),
    `<path d="M${LEFT} ${TOP}V${floor}H${right}" fill="none" stroke="#444"/>`,
    text((LEFT + right) / 2, height - 8, 'middle', figure.xLabel),
    text(-(TOP + floor) / 2, 16, 'middle', figure.yLabel, ' transform="rotate(-90)"'),
    ...lines,
  ]);
}
