// Charts for `daqio hist`, `daqio plot` and the viewer's export. There are two kinds, `Bars` and `Figure`, which this file describes.
// svg.ts draws both as SVG, and terminal.ts draws both as text. Nothing here knows of histograms, events or files.

export type Span = [low: number, high: number];

interface Captions {
  title: string;
  xLabel: string;
  yLabel: string;
}

/** Counts between edges. */
export interface Bars extends Captions {
  /** A remark below the chart, or the empty string. */
  note: string;
  edges: number[];
  counts: number[];
  isLogarithmic: boolean;
}

export interface Curve {
  label: string;
  values: number[];
}

/** Curves whose value i lies at `start + i * step`. A value that is not finite is left out. */
export interface Figure extends Captions {
  start: number;
  step: number;
  curves: Curve[];
}

/** The x axis of a trace's samples. `periodNs` is 0 if the firmware is unknown. */
export function timeAxis(samples: number, periodNs: number): Pick<Figure, 'xLabel' | 'step'> {
  if (periodNs === 0) return { xLabel: 'Sample', step: 1 };
  const isLong = samples * periodNs > 2000;
  return isLong ? { xLabel: 'Time (µs)', step: periodNs / 1000 } : { xLabel: 'Time (ns)', step: periodNs };
}

export type Tick = [value: number, label: string];

export const shorten = (value: number, digits: number = 4): string => String(Number(value.toPrecision(digits)));

/** Round values in the span, at most about `count`. */
export function ticksOf([low, high]: Span, count: number): Tick[] {
  if (!(high > low && Number.isFinite(high - low))) return [];
  const power = Math.floor(Math.log10((high - low) / count));
  const step = ([1, 2, 5].find((factor) => factor * 10 ** power >= (high - low) / count) ?? 10) * 10 ** power;
  const first = Math.ceil(low / step);
  const values = Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
  return values.map((value) => [value, shorten(value, 15)]);
}

/** The highest count, and a function from a count to its bar's height between 0 and 1. */
export function scaleOf({ counts, isLogarithmic }: Bars): [highest: number, heightOf: (count: number) => number] {
  const highest = counts.reduce((a, b) => Math.max(a, b), 1);
  // A logarithmic axis starts at a half, so that a single count shows.
  return [highest, (count) => (isLogarithmic ? count && Math.log(2 * count) / Math.log(2 * highest) : count / highest)];
}

/** The span is never empty, so that a flat line or a single value can be drawn. */
export function spanOf(values: readonly number[]): Span {
  const finite = values.filter(Number.isFinite);
  const [low, high] = [Math.min, Math.max].map((pick) => finite.reduce((a, b) => pick(a, b), finite[0] ?? 0));
  const margin = Math.max(1, Math.abs(low) * 1e-9);
  return low < high ? [low, high] : [low - margin, high + margin];
}

export const lengthOf = ({ curves }: Figure): number => Math.max(...curves.map(({ values }) => values.length));

export function xSpanOf(figure: Figure): Span {
  return spanOf([figure.start, figure.start + figure.step * (lengthOf(figure) - 1)]);
}

/** The positions of each column's lowest and highest value, in order, so that a spike of one sample is never lost. */
export function outlineOf(values: readonly number[], columns: number): number[] {
  const positions = new Set([0]);
  const size = Math.ceil(values.length / columns);
  for (let first = 0; first < values.length; first += size) {
    let [lowest, highest] = [first, first];
    for (let i = first; i < Math.min(first + size, values.length); i++) {
      if (!Number.isFinite(values[i])) continue;
      if (!Number.isFinite(values[lowest])) lowest = highest = i;
      if (values[i] < values[lowest]) lowest = i;
      if (values[i] > values[highest]) highest = i;
    }
    positions.add(Math.min(lowest, highest)).add(Math.max(lowest, highest));
  }
  return [...positions.add(values.length - 1)].filter((at) => Number.isFinite(values[at]));
}
