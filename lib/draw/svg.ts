import {
  type Bars,
  type Figure,
  outlineOf,
  scaleOf,
  shorten,
  type Span,
  spanOf,
  type Tick,
  ticksOf,
  xSpanOf,
} from './chart';

const [LEFT, RIGHT, TOP, BOTTOM] = [88, 32, 36, 44];
const [LEGEND_WIDTH, LEGEND_HEIGHT] = [84, 18];
const COLOURS = '#2563eb #e8710a #0f9d6b #d6336c #7c4ddb #0b9bb5 #b08900 #8d5b3f #64748b #6aa312'.split(' ');

/** The pixels between the ends of the x axis, in a chart of this width. */
export const svgColumns = (width: number): number => width - LEFT - RIGHT;

const round = (value: number): number => Math.round(value * 100) / 100;

function text(x: number, y: number, anchor: string, content: string, more: string = ''): string {
  // XML has no way to write most control characters.
  const escaped = content
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, '\ufffd')
    .replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
  return `<text x="${round(x)}" y="${round(y)}" text-anchor="${anchor}"${more}>${escaped}</text>`;
}

function svgDocument(width: number, height: number, parts: readonly string[]): string {
  const size = `width="${width}" height="${height}"`;
  const style = 'font-family="sans-serif" font-size="12" fill="#222"';
  const start = `<svg xmlns="http://www.w3.org/2000/svg" ${size} viewBox="0 0 ${width} ${height}" ${style}>`;
  return [start, `<rect ${size} fill="#fff"/>`, ...parts, '</svg>\n'].join('\n');
}

/** The axes and captions of one chart. `x` and `y` turn values into pixels. */
function frameOf(
  chart: Bars | Figure,
  [width, height]: [number, number],
  [low, high]: Span,
  yTicks: readonly Tick[],
  heightOf: (value: number) => number,
): { x(value: number): number; y(value: number): number; parts: string[] } {
  const [right, floor] = [width - RIGHT, height - BOTTOM];
  const x = (value: number): number => round(LEFT + ((value - low) / (high - low)) * (right - LEFT));
  const y = (value: number): number => round(floor - heightOf(value) * (floor - TOP));
  const xTicks = ticksOf([low, high], Math.max(2, (right - LEFT) / Math.max(80, 9 * shorten(high, 10).length)));
  const parts = [
    text(LEFT, TOP - 14, 'start', chart.title, ' font-weight="bold"'),
    ...yTicks.flatMap(([value, label]) => [
      `<path d="M${LEFT} ${y(value)}H${right}" stroke="#e3e6ea"/>`,
      text(LEFT - 6, y(value) + 4, 'end', label),
    ]),
    ...xTicks.flatMap(([value, label]) => [
      `<path d="M${x(value)} ${TOP}V${floor + 5}" stroke="#e3e6ea"/>`,
      text(x(value), floor + 18, 'middle', label),
    ]),
    `<path d="M${LEFT} ${TOP}V${floor}H${right}" fill="none" stroke="#444"/>`,
    text((LEFT + right) / 2, height - 8, 'middle', chart.xLabel),
    text(-(TOP + floor) / 2, 16, 'middle', chart.yLabel, ' transform="rotate(-90)"'),
  ];
  return { x, y, parts };
}

function barsPanel(bars: Bars, width: number, height: number): string[] {
  const { edges, counts, note } = bars;
  const remark = note ? [text(width - RIGHT, height - 8, 'end', note)] : [];
  if (counts.length === 0) return [text(LEFT, TOP - 14, 'start', bars.title, ' font-weight="bold"'), ...remark];
  const [highest, heightOf] = scaleOf(bars);
  const levels = bars.isLogarithmic
    ? Array.from({ length: Math.floor(Math.log10(highest)) + 1 }, (_, power) => 10 ** power)
    : ticksOf([0, highest], 5).flatMap(([count]) => (Number.isInteger(count) ? count : []));
  const ticks = levels.map((count): Tick => [count, count < 1e6 ? String(count) : count.toExponential()]);
  const { x, y, parts } = frameOf(bars, [width, height], [edges[0], edges[counts.length]], ticks, heightOf);
  const steps = counts.map((count, i) => `V${y(count)}H${x(edges[i + 1])}`).join('');
  return [...parts, `<path d="M${LEFT} ${y(0)}${steps}V${y(0)}" fill="#c6dbef" stroke="#1f5fa8"/>`, ...remark];
}

/** The charts one below the other, each of this height. */
export function barsAsSvg(charts: readonly Bars[], width: number, height: number): string {
  const panels = charts.map(
    (bars, i) => `<g transform="translate(0 ${i * height})">\n${barsPanel(bars, width, height).join('\n')}\n</g>`,
  );
  return svgDocument(width, height * charts.length, panels);
}

/** All curves on one pair of axes. The legend adds to the height. */
export function figureAsSvg(figure: Figure, width: number = 960, height: number = 480): string {
  const { curves, start, step } = figure;
  const [lowest, highest] = spanOf(curves.flatMap(({ values }) => spanOf(values)));
  const [low, high] = [lowest - 0.05 * (highest - lowest), highest + 0.05 * (highest - lowest)];
  const ticks = ticksOf([low, high], Math.max(3, (height - BOTTOM - TOP) / 45));
  const { x, y, parts } = frameOf(figure, [width, height], xSpanOf(figure), ticks, (v) => (v - low) / (high - low));
  const perRow = Math.max(1, Math.floor(svgColumns(width) / LEGEND_WIDTH));
  const lines = curves.flatMap(({ label, values }, i) => {
    const stroke = `stroke="${COLOURS[i % COLOURS.length]}"`;
    const points = outlineOf(values, 2 * svgColumns(width)).map((at) => `${x(start + at * step)},${y(values[at])}`);
    const [left, top] = [LEFT + (i % perRow) * LEGEND_WIDTH, height + 8 + Math.floor(i / perRow) * LEGEND_HEIGHT];
    // A single sample is drawn as a line of no length.
    if (points.length === 1) points.push(points[0]);
    return [
      `<polyline points="${points.join(' ')}" fill="none" ${stroke} stroke-linejoin="round" stroke-linecap="round"/>`,
      `<path d="M${left} ${top}h16" ${stroke} stroke-width="3"/>`,
      text(left + 22, top + 4, 'start', label),
    ];
  });
  return svgDocument(width, height + 6 + Math.ceil(curves.length / perRow) * LEGEND_HEIGHT, [...parts, ...lines]);
}
