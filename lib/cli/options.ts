// Parsers for the options that several commands share.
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

/** `A:B`, `A:`, `:B`, or `N` for that one alone. */
export function parseRange(text: string): Range {
  if (/^\d+$/.test(text)) return [Number(text), Number(text) + 1];
  const match = /^(\d*):(\d*)$/.exec(text);
  const range: Range | null = match && [Number(match[1]), match[2] ? Number(match[2]) : Infinity];
  if (range && range[0] <= range[1]) return range;
  throw new InvalidArgumentError('It takes A:B, from position A up to but without B, counted from 0.');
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
