import { checkChoice, misuse } from '../../common/arguments';
import type { NativeCondition } from '../../native/scan';
import { COLUMN_TYPES, SCAN_FIELDS, type ScanField } from './fields';

/**
 * The range that each named field must lie in for a row to be kept. Both ends are included, an open end is
 * `Infinity` or `-Infinity`, and NaN lies in no range. Use a `bigint` for an exact end of a `*_nsec` field.
 */
export type Where = {
  readonly [Field in Exclude<ScanField, 'waveform'>]?: readonly [low: number | bigint, high: number | bigint];
};

type Bound = number | bigint;

export const CONDITION_FIELDS = SCAN_FIELDS.filter((field) => field !== 'waveform');
const INT64_END = 2n ** 63n;

function checkRange(name: string, range: unknown): [Bound, Bound] {
  const isBound = (end: unknown): boolean => typeof end === 'bigint' || (typeof end === 'number' && !Number.isNaN(end));
  if (!Array.isArray(range) || range.length !== 2 || !isBound(range[0]) || !isBound(range[1])) {
    throw misuse(name, '[low, high], with Infinity or -Infinity for an open end', range);
  }
  const [low, high] = range as Bound[];
  if (low > high) throw misuse(name, '[low, high], with low at most high', range, RangeError);
  return [low, high];
}

/** A checked copy, or undefined if there is no condition. */
export function checkWhere(where: unknown): Where | undefined {
  if (where === undefined) return undefined;
  if (Object.prototype.toString.call(where) !== '[object Object]' || Array.isArray(where)) {
    throw misuse('where', 'an object such as { wf_max: [1000, Infinity] }', where);
  }
  const entries = Object.entries(where as object)
    .filter(([, range]) => range !== undefined)
    .map(([field, range]) => [
      checkChoice('a key of where', field, CONDITION_FIELDS),
      checkRange(`where.${field}`, range),
    ]);
  return entries.length > 0 ? (Object.fromEntries(entries) as Where) : undefined;
}

function int64Range(low: Bound, high: Bound): [bigint, bigint] {
  if (low >= INT64_END || high < -INT64_END) return [1n, 0n];
  return [
    low < -INT64_END ? -INT64_END : BigInt(typeof low === 'number' ? Math.ceil(low) : low),
    high >= INT64_END ? INT64_END - 1n : BigInt(typeof high === 'number' ? Math.floor(high) : high),
  ];
}

export function nativeConditions(where: Where = {}): NativeCondition[] {
  return Object.entries(where).map(([field, range]) => {
    const [low, high] = COLUMN_TYPES[field as ScanField] === BigInt64Array ? int64Range(...range) : range.map(Number);
    return { field, low, high };
  });
}
