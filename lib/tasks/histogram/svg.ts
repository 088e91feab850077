import { checkDrawing, type DrawOptions, type Plot, plotsOf, shorten, ticksOf } from './plot';
import type { Histogram } from './result';

const [LEFT, RIGHT, TOP, BOTTOM] = [72, 32, 32, 44];

export const round = (value: number): number => Math.round(value * 100) / 100;

/** `content` is markup. A histogram's is made of numbers and field names, which need no escapes. */
export const text = (x: number, y: number, anchor: string, content: string, more: string = ''): string =>
  `<text x="${round(x)}" y="${round(y)}" text-anchor="${anchor}"${more}>${content}</text>`;

export function svgDocument(width: number, height: number, parts: readonly string[]): string {
  const size = `width="${width}" height="${height}"`;
  const style = 'font-family="sans-serif" font-size="12" fill="#222"';
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} viewBox="0 0 ${width} ${height}" ${style}>`,
    `<rect ${size} fill="#fff"/>`,
    ...parts,
    '</svg>\n',
  ].join('\n');
}

function countTicks({ highest }: Plot, log: boolean): number[] {
  if (log) return Array.from({ length: Math.floor(Math.log10(highest)) + 1 }, (_, power) => 10 ** power);
  return ticksOf(0, highest, 5)
    .map(([count]) => count)
    .filter(Number.isInteger);
}

function panelOf(plot: Plot, field: string, width: number, height: number, log: boolean): string[] {
  const { edges, counts } = plot;
  const captions = [text(LEFT, TOP - 12, 'start', plot.title, ' font-weight="bold"')];
  if (plot.outside) captions.push(text(width - RIGHT, height - 8, 'end', `not shown: ${plot.outside}`));
  if (counts.length === 0) return captions;
  const [low, high, floor] = [edges[0], edges[counts.length], height - BOTTOM];
  const x = (value: number): number => round(LEFT + ((value - low) / (high - low)) * (width - LEFT - RIGHT));
  const y = (count: number): number => round(floor - plot.scale(count) * (floor - TOP));
  const steps = counts.map((count, i) => `V${y(count)}H${x(edges[i + 1])}`).join('');
  const tickCount = (width - LEFT - RIGHT) / Math.max(80, 9 * shorten(high, 15).length);
  return [
    ...countTicks(plot, log).flatMap((count) => [
      `<path d="M${LEFT} ${y(count)}H${width - RIGHT}" stroke="#e3e6ea"/>`,
      text(LEFT - 6, y(count) + 4, 'end', count < 1e6 ? String(count) : count.toExponential()),
    ]),
    `<path d="M${LEFT} ${floor}${steps}V${floor}" fill="#c6dbef" stroke="#1f5fa8"/>`,
    `<path d="M${LEFT} ${TOP}V${floor}H${width - RIGHT}" fill="none" stroke="#444"/>`,
    ...ticksOf(low, high, Math.max(tickCount, 2)).flatMap(([value, label]) => [
      `<path d="M${x(value)} ${floor}v5" stroke="#444"/>`,
      text(x(value), floor + 18, 'middle', label),
    ]),
    text((LEFT + width - RIGHT) / 2, height - 8, 'middle', field),
    text(-(TOP + floor) / 2, 16, 'middle', `counts / ${shorten(edges[1] - low, 6)}`, ' transform="rotate(-90)"'),
    ...captions,
  ];
}

/** Draws the channels that have entries as an SVG document, 960 pixels wide and 280 high each by default. */
export function drawHistogramSvg(histogram: Histogram, options: DrawOptions = {}): string {
  const { width = 960, height = 280, log = false } = checkDrawing(histogram, options, [200, 100]);
  const panels = plotsOf(histogram, options, width - LEFT - RIGHT).map((plot, i) => {
    const parts = panelOf(plot, histogram.field, width, height, log);
    return `<g transform="translate(0 ${i * height})">\n${parts.join('\n')}\n</g>`;
  });
  if (panels.length === 0) panels.push(text(width / 2, height / 2, 'middle', `${histogram.field}: no entries`));
  return svgDocument(width, height * panels.length, panels);
}
