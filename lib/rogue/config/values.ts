import { misuse } from '../../common/arguments';

/** A value as PyYAML reads it. An integer is a `bigint` from 2⁵³ on, a timestamp a `Date`, and `!!binary` a `Buffer`. */
export type ConfigValue = null | boolean | number | bigint | string | Date | Buffer | ConfigValue[] | ConfigDict;

/** A tree of config and status values. */
export interface ConfigDict {
  [name: string]: ConfigValue;
}

/** Levels of nesting, those of a dotted key included. */
export const MAX_DEPTH = 64;

/** Why a YAML document was refused. */
export class ConfigError extends Error {
  constructor(
    message: string,
    readonly code: 'ERR_DAQ_CORRUPT' | 'ERR_DAQ_LIMIT' = 'ERR_DAQ_CORRUPT',
  ) {
    super(message);
  }
}

export function tooDeep(): ConfigError {
  return new ConfigError(`it is nested deeper than the limit of ${MAX_DEPTH} levels`, 'ERR_DAQ_LIMIT');
}

export function isDict(value: unknown): value is ConfigDict {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

/** An own entry of the dictionary. Inherited properties, such as `toString`, are not entries. */
export function getEntry(dict: ConfigDict, name: string): ConfigValue | undefined {
  return Object.hasOwn(dict, name) ? dict[name] : undefined;
}

/** Makes an entry of any name, `__proto__` too. */
export function setEntry<T extends ConfigValue>(dict: ConfigDict, name: string, value: T): T {
  if (!(name in Object.prototype)) dict[name] = value;
  else Object.defineProperty(dict, name, { value, writable: true, enumerable: true, configurable: true });
  return value;
}

export function valueAt(config: ConfigDict, path: string): ConfigValue {
  if (typeof path !== 'string') throw misuse('path', 'a string', path);
  const names = path.split('.');
  return names.reduce((parent: ConfigValue, name, i) => {
    const value = isDict(parent) ? getEntry(parent, name) : undefined;
    if (value !== undefined) return value;
    const holder = i > 0 ? names.slice(0, i).join('.') : 'the config';
    const isEmpty = Object.keys(config).length === 0;
    const cause = isEmpty ? 'no config record has been read so far (see configChan)' : `${holder} has no '${name}'`;
    throw new RangeError(`there is no config value at '${path}': ${cause}`);
  }, config);
}
