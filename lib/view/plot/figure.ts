// What `daqio plot` draws, in the terminal or as SVG.

export interface Curve {
  label: string;
  values: number[];
}

/** Curves of equal length, whose value i lies at `start + i * step`. */
export interface Figure {
  title: string;
  xLabel: string;
  yLabel: string;
  start: number;
  step: number;
  curves: Curve[];
}

export type Span = [low: number, high: number];

/** Never empty, so that a flat line or a single value can be drawn. */
export function spanOf(values: readonly number[]): Span {
  const [low, high] = [Math.min, Math.max].map((extreme) => values.reduce((a, b) => extreme(a, b)));
  return low < high ? [low, high] : [low - 1, high + 1];
}

export function xSpanOf({ start, step, curves }: Figure): Span {
  return spanOf([start, start + step * (curves[0].values.length - 1)]);
}

/** The positions of each column's lowest and highest value, in order: a spike of one sample is never lost. */
export function outlineOf(values: readonly number[], columns: number): number[] {
  const positions = new Set([0]);
  const size = Math.ceil(values.length / columns);
  for (let first = 0; first < values.length; first += size) {
    let [lowest, highest] = [first, first];
    for (let i = first; i < Math.min(first + size, values.length); i++) {
      if (values[i] < values[lowest]) lowest = i;
      if (values[i] > values[highest]) highest = i;
    }
    positions.add(Math.min(lowest, highest)).add(Math.max(lowest, highest));
  }
  return [...positions.add(values.length - 1)];
}
