// A typed array would wrap or drop a value that does not fit, and write a wrong number without a word.
import { checkInteger, misuse } from '../../common/arguments';
import type { Numbers } from './values';

export const INT32 = [-(2 ** 31), 2 ** 31 - 1] as const;
export const UINT32 = [0, 2 ** 32 - 1] as const;
export const UINT16 = [0, 2 ** 16 - 1] as const;

export function checkInt32(name: string, value: unknown): number {
  return checkInteger(name, value, INT32[0], INT32[1]);
}

export function checkNumber(name: string, value: unknown): number {
  if (typeof value !== 'number') throw misuse(name, 'a number', value);
  return value;
}

export function checkLength(name: string, values: unknown, min: number, max: number = min): Numbers {
  if (!Array.isArray(values) && !(ArrayBuffer.isView(values) && 'length' in values)) {
    throw misuse(name, 'an array', values);
  }
  const { length } = values as Numbers;
  if (length >= min && length <= max) return values as Numbers;
  throw misuse(`${name}.length`, min === max ? String(min) : `from ${min} to ${max}`, length, RangeError);
}

function integersOf<T extends Int32Array | Uint32Array | Uint16Array>(
  Type: new (values: Numbers) => T,
  [min, max]: readonly [number, number],
): (name: string, values: Numbers) => T {
  return (name, values) => {
    if (values instanceof Type) return values;
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      if (!(Number.isInteger(value) && value >= min && value <= max)) checkInteger(`${name}[${i}]`, value, min, max);
    }
    return new Type(values);
  };
}

export const toInt32s = integersOf<Int32Array>(Int32Array, INT32);
export const toUint32s = integersOf<Uint32Array>(Uint32Array, UINT32);
export const toUint16s = integersOf<Uint16Array>(Uint16Array, UINT16);

export function toFloat32s(name: string, values: Numbers): Float32Array {
  if (values instanceof Float32Array) return values;
  return Float32Array.from(values, (value, i) => checkNumber(`${name}[${i}]`, value));
}

/**
 * Refuses a field that would not be written. The `derived` ones, which a reader's record shows too, pass where what
 * they are derived from is there, so that `{ ...record.toJSON(), type: 2 }` works.
 */
export function checkFields<T extends object>(
  name: string,
  values: T,
  stored: readonly string[],
  derived?: () => readonly string[],
): T {
  if (typeof values !== 'object' || values === null || Array.isArray(values)) throw misuse(name, 'an object', values);
  const others = Object.keys(values).filter((key) => !stored.includes(key));
  const passing = others.length > 0 && derived ? derived() : [];
  const unknown = others.find((key) => !passing.includes(key));
  if (unknown !== undefined) throw new TypeError(`${name} cannot set '${unknown}'; it takes ${stored.join(', ')}`);
  return values;
}
