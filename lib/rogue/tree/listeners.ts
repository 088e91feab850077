import { misuse } from '../../common/arguments';
import type { ConfigValue } from '../config/values';

/** Hears of a variable's new value, at once. */
export type VariableListener<T = ConfigValue> = (path: string, value: T) => void;

export function checkFunction<T>(name: string, value: T): T {
  if (typeof value !== 'function') throw misuse(name, 'a function', value);
  return value;
}

/** Runs every task even if one throws, and then throws the first error. */
export function runAll(tasks: Iterable<() => void>): void {
  const errors: unknown[] = [];
  for (const task of tasks) {
    try {
      task();
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length > 0) throw errors[0];
}
