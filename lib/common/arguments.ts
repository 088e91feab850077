// Checks of what users pass. Each error names the parameter, what it takes and what came.
import { inspect } from 'node:util';

/** Arguments that do not fit each other or the input. A command exits with 2 for it. */
export class UsageError extends RangeError {}

export function misuse(name: string, takes: string, value: unknown, Kind: ErrorConstructor = TypeError): Error {
  const shown = inspect(value, { depth: 0, maxArrayLength: 5, maxStringLength: 60, breakLength: Infinity });
  return new Kind(`${name} must be ${takes}, but is ${shown}`);
}

export function checkInteger(
  name: string,
  value: unknown,
  min: number = 0,
  max: number = Number.MAX_SAFE_INTEGER,
): number {
  if (Number.isInteger(value) && (value as number) >= min && (value as number) <= max) return value as number;
  const takes = max === Number.MAX_SAFE_INTEGER ? `an integer of ${min} or more` : `an integer from ${min} to ${max}`;
  throw misuse(name, takes, value, typeof value === 'number' ? RangeError : TypeError);
}

export function checkBoolean(name: string, value: unknown): boolean {
  if (typeof value !== 'boolean') throw misuse(name, 'true or false', value);
  return value;
}

export function checkString(name: string, value: unknown): string {
  if (typeof value !== 'string') throw misuse(name, 'a string', value);
  return value;
}

export function checkChoice<T extends string>(name: string, value: unknown, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  const takes = `one of ${choices.map((choice) => `'${choice}'`).join(', ')}`;
  throw misuse(name, takes, value, typeof value === 'string' ? RangeError : TypeError);
}

/** An array or typed array of integers in a range, as an array. */
export function checkIntegers(name: string, values: unknown, min: number, max: number): number[] {
  if (!Array.isArray(values) && !ArrayBuffer.isView(values)) throw misuse(name, 'an array of integers', values);
  return Array.from(values as ArrayLike<unknown>, (value, i) => checkInteger(`${name}[${i}]`, value, min, max));
}

/** Refuses an unknown option, since a misspelt one would be ignored without a word. */
export function checkOptions<T extends object>(options: T, known: readonly (keyof T & string)[]): T {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw misuse('options', 'an object', options);
  }
  const unknown = Object.keys(options).find((key) => !known.includes(key as keyof T & string));
  if (unknown !== undefined) throw new TypeError(`options has no '${unknown}'; it takes ${known.join(', ')}`);
  return options;
}

export function checkSignal(signal: unknown): AbortSignal | undefined {
  if (signal === undefined || signal instanceof AbortSignal) return signal;
  throw misuse('signal', 'an AbortSignal', signal);
}

/** Milliseconds, or -1 for ever. */
export function checkTimeout(timeout: unknown): number | undefined {
  return timeout === undefined ? undefined : checkInteger('timeout', timeout, -1, 2 ** 31 - 1);
}
