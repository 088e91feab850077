// What a chart shows, and uPlot's options for that.
import uPlot from 'uplot';
import { formatNumber } from './text';
import { cssValue } from './theme';

export type Span = [min: number, max: number];

export interface Line {
  label: string;
  /** A CSS variable. */
  colour: string;
  values: (number | null)[];
  /** It goes by the right-hand axis. */
  isRight?: boolean;
  isDashed?: boolean;
}

export interface Drawing {
  x: number[];
  lines: Line[];
  xLabel: string;
  yLabel: string;
  rightLabel?: string;
  /** A range of x that is shaded. */
  band?: Span;
  marks?: { x: number; y: number; label: string }[];
  /** The area below the line is tinted. */
  isFilled?: boolean;
  /** Each value holds up to the next x. */
  isStepped?: boolean;
  startsAtZero?: boolean;
  isLogarithmic?: boolean;
  /** Its ticks are whole numbers. */
  isCount?: boolean;
}

/** Below one count, so that a single count rises from the axis. Empty bins are drawn there. */
const LOG_FLOOR = 0.5;
const WHOLE_STEPS = Array.from({ length: 45 }, (_, i) => [1, 2, 5][i % 3] * 10 ** Math.floor(i / 3));

export function scalesOf({ startsAtZero, isLogarithmic }: Drawing, span: () => Span): uPlot.Scales {
  const linear: uPlot.Scale = {
    range: (_, min, max) => {
      if (startsAtZero || min === null) return [0, max > 0 ? 1.1 * max : 1];
      const margin = 0.06 * (max - min) || 1;
      return [min - margin, max + margin];
    },
  };
  const logarithmic: uPlot.Scale = {
    distr: 3,
    clamp: () => LOG_FLOOR,
    range: (_, __, max) => [LOG_FLOOR, Math.max(10, 1.6 * (max > 0 ? max : 0))],
  };
  return {
    x: { time: false, range: span },
    y: isLogarithmic ? logarithmic : linear,
    right: { range: (_, __, max) => [0, max > 0 ? 2 * max : 1] },
  };
}

export function axesOf({ xLabel, yLabel, rightLabel, isLogarithmic, isCount }: Drawing): uPlot.Axis[] {
  const font = `11px ${cssValue('--font')}`;
  const grid = { stroke: cssValue('--grid'), width: 1 };
  const shared: uPlot.Axis = {
    font,
    labelFont: font,
    labelSize: 18,
    stroke: cssValue('--muted'),
    grid,
    ticks: { ...grid, size: 4 },
    gap: 3,
    values: (_, ticks) => ticks.map((tick) => (tick === null ? '' : formatNumber(tick + 0, 10))),
  };
  const size: uPlot.Axis.Size = (_, texts) => 14 + 6.5 * Math.max(4, ...(texts ?? []).map((text) => text.length));
  const decades: uPlot.Axis.Splits = (_, __, ___, max) =>
    Array.from({ length: Math.floor(Math.log10(max)) + 1 }, (_, power) => 10 ** power);
  return [
    { ...shared, label: xLabel, size: 24, space: 80 },
    {
      ...shared,
      label: yLabel,
      size,
      space: 24,
      ...(isCount && { incrs: WHOLE_STEPS }),
      ...(isLogarithmic && { splits: decades, filter: (_, ticks) => ticks }),
    },
    ...(rightLabel ? [{ ...shared, label: rightLabel, size, scale: 'right', side: 1, grid: { show: false } }] : []),
  ];
}

export function seriesOf({ x, lines, isStepped, isFilled }: Drawing): uPlot.Series[] {
  const series = lines.map(({ colour, isRight, isDashed }) => ({
    ...(isDashed && { dash: [6, 4] }),
    ...(isFilled && { fill: cssValue('--tint') }),
    scale: isRight ? 'right' : 'y',
    stroke: cssValue(colour),
    width: lines.length > 12 || x.length > 4096 ? 1 : 1.25,
    points: { show: x.length === 1 || (isStepped ? false : undefined), size: 4, space: 14, fill: cssValue(colour) },
    ...(isStepped ? { paths: uPlot.paths.stepped?.({ align: 1 }) } : { pxAlign: false }),
  }));
  return [{}, ...series];
}
