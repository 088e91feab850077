// Parsers for the values of flags.
import { InvalidArgumentError } from 'commander';
import { parseNumberList } from '../common/format';

/** A half-open range of positions in the file, counted from 0. */
export type Range = readonly [start: number, end: number];

export function parseInteger(min: number = 0, max: number = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = /^(-?\d+|0x[\da-f]+)$/i.test(text.trim()) ? Number(text) : NaN;
    if (value >= min && value <= max) return value;
    const range = max === Number.MAX_SAFE_INTEGER ? `of ${min} or more` : `from ${min} to ${max}`;
    throw new InvalidArgumentError(`It takes an integer ${range}.`);
  };
}

export function parsePositive(text: string): number {
  const value = Number(text);
  if (value > 0 && Number.isFinite(value)) return value;
  throw new InvalidArgumentError('It takes a number above 0.');
}

/** `A:B` leaves B out, `A-B` takes it in, and `N` is that one alone. `A:`, `A-` and `:B` have an open end. */
export function parseRange(text: string): Range {
  if (/^\d+$/.test(text)) return [Number(text), Number(text) + 1];
  const [, first, mark, second] = /^(\d*)(:)(\d*)$/.exec(text) ?? /^(\d+)(-)(\d*)$/.exec(text) ?? [];
  const [start, bound] = [Number(first), second ? Number(second) : Infinity];
  if (start <= bound) return [start, mark === '-' ? bound + 1 : bound];
  throw new InvalidArgumentError('It takes A:B, from A up to but without B, or A-B, with B. Positions count from 0.');
}

/** An integer from 0 to `max`, or one word. */
export function parseIntegerOr(word: string, max?: number): (text: string) => number | string {
  return (text) => {
    try {
      return text === word ? word : parseInteger(0, max)(text);
    } catch (error) {
      throw new InvalidArgumentError(`${(error as Error).message.slice(0, -1)}, or ${word}.`);
    }
  };
}

/** Names with commas between them; the option may be repeated. */
export function parseNames(text: string, earlier: readonly string[] = []): string[] {
  const names = text.split(/[\s,]+/).filter(Boolean);
  if (names.length === 0) throw new InvalidArgumentError('It takes names with commas between them.');
  return [...new Set([...earlier, ...names])];
}

/** Such as `0,3,8-11`. */
export function parseChannels(text: string): number[] {
  const channels = parseNumberList(text);
  if (channels) return channels;
  throw new InvalidArgumentError('It takes numbers and ranges, such as 0,3,8-11.');
}
