// What a histogram has counted, apart from its bins. Counts of different recipes must not be added up.
import { isDeepStrictEqual } from 'node:util';
import type { PulseParameters, Where } from '../../fcio';
import { LENGTH_NAMES } from '../../fcio/scan/pulse/parameters';
import { lengthsNeeded, parametersUsedBy } from '../../fcio/scan/pulse/resolve';

/** Where the values came from: a field of `scan`, a field of a Rogue layout, or `fill`. */
export type HistogramOrigin = 'scan' | 'layout' | 'fill';

export const ORIGINS: Readonly<Record<HistogramOrigin, string>> = {
  scan: 'counted from FCIO data',
  layout: 'counted from Rogue payloads',
  fill: 'filled with values',
};

export interface Recipe {
  readonly field: string;
  readonly origin: HistogramOrigin;
  readonly baseline_samples: number | null;
  readonly pulse: PulseParameters | null;
  readonly where: Where | null;
}

/** The recipe of values that depend on no parameters. */
export function plainRecipe(field: string, origin: HistogramOrigin): Recipe {
  return { field, origin, baseline_samples: null, pulse: null, where: null };
}

/** `i` is 0 for the low end of a range, and 1 for the high end. */
export const isOpenEnd = (end: number | bigint, i: number): boolean => end === (i === 0 ? -Infinity : Infinity);

/** In the spelling of `--where`, and sorted, so that equal selections give equal texts. */
export function describeWhere(where: Where): string {
  const endOf = (end: number | bigint, i: number): string => (isOpenEnd(end, i) ? '' : String(end));
  const parts = Object.entries(where).map(([field, ends]) => `${field}=${ends.map(endOf).join(':')}`);
  return parts.sort().join(', ');
}

export function describeRecipe({ field, origin, baseline_samples, where }: Recipe): string {
  const remarks = [
    origin !== 'scan' && ORIGINS[origin],
    baseline_samples !== null && `baseline of ${baseline_samples} samples`,
    where && `where ${describeWhere(where)}`,
  ].filter(Boolean);
  return remarks.length > 0 ? `${field} (${remarks.join('; ')})` : field;
}

/** The pulse parameters without those that have no effect on the field or the selection. */
function effectivePulse({ field, where, pulse }: Recipe): Record<string, unknown> {
  const used = parametersUsedBy([field, ...Object.keys(where ?? {})]);
  const all = [pulse ?? {}, ...Object.values(pulse?.byStream ?? {})];
  const needed: string[] = all.flatMap((parameters) => lengthsNeeded(used, parameters));
  const unused: string[] = LENGTH_NAMES.filter((name) => !needed.includes(name));
  if (!used.has('tau')) unused.push('tau', 'tauByChannel', 'channelsWithoutTau');
  const text = JSON.stringify(pulse ?? {}, (name, value: unknown) => (unused.includes(name) ? undefined : value));
  return JSON.parse(text) as Record<string, unknown>;
}

export function requireSamePulse(a: Recipe, b: Recipe): void {
  const [first, second] = [a, b].map(effectivePulse);
  const names = Object.keys({ ...first, ...second }).filter((name) => !isDeepStrictEqual(first[name], second[name]));
  if (names.length === 0) return;
  throw new RangeError(
    `histograms of ${a.field} cannot be merged, since their pulse parameters differ in ${names.join(', ')}; ` +
      'save one set with "daqio pulse", and give it to each histogram with --pulse, or as the option pulse',
  );
}
