import { checkBoolean, checkChoice, checkOptions, misuse } from '../../common/arguments';
import { checkConfigValue } from '../config/format';
import type { ConfigValue } from '../config/values';
import { checkFunction, runAll, type VariableListener } from './listeners';
import { NODE_OPTIONS, TreeNode, type NodeOptions } from './node';

/** The options of a `LocalVariable`. */
export interface VariableOptions<T> extends NodeOptions {
  /** The first value. It may be left out where there is a `localGet`. */
  value?: T;
  /** With `'RO'`, `set()` throws. */
  mode?: 'RW' | 'RO';
  /** Gives the present value, for `get()`. */
  localGet?: () => T;
  /** Acts on a new value, for `set()`. If it throws, the variable keeps its value. */
  localSet?: (value: T) => void;
  /** Seconds between the calls of `get()` that a started `Root` makes; 0 for none. */
  pollInterval?: number;
  /** Keeps it out of the tree's YAML and off the config channel, as suits bulk data. */
  transient?: boolean;
}

const OPTIONS = [...NODE_OPTIONS, 'value', 'mode', 'localGet', 'localSet', 'pollInterval', 'transient'] as const;
const LONGEST_POLL_SECONDS = 86_400;

/** A value in a tree, whose changes can be listened to. */
export class LocalVariable<T extends ConfigValue = ConfigValue> extends TreeNode {
  /** Whether `set()` is allowed. */
  readonly mode: 'RW' | 'RO';
  /** Seconds between polls, or 0. */
  readonly pollInterval: number;
  /** Whether it stays out of the tree's YAML and off the config channel. */
  readonly transient: boolean;
  // These are typed without T, so that a variable of any type passes for a plain LocalVariable.
  readonly #localGet: (() => ConfigValue) | undefined;
  readonly #localSet: ((value: never) => void) | undefined;
  readonly #listeners = new Set<VariableListener<never>>();
  readonly #untold: T[] = [];
  #value: T;

  constructor(options: VariableOptions<T>) {
    super(checkOptions(options, OPTIONS));
    const { value, mode = 'RW', localGet, localSet, pollInterval = 0, transient = false } = options;
    if (typeof pollInterval !== 'number' || !(pollInterval >= 0 && pollInterval <= LONGEST_POLL_SECONDS)) {
      throw misuse('pollInterval', `from 0 to ${LONGEST_POLL_SECONDS} seconds`, pollInterval, RangeError);
    }
    this.mode = checkChoice('mode', mode, ['RW', 'RO']);
    this.pollInterval = pollInterval;
    this.transient = checkBoolean('transient', transient);
    this.#localGet = localGet === undefined ? undefined : checkFunction('localGet', localGet);
    this.#localSet = localSet === undefined ? undefined : checkFunction('localSet', localSet);
    this.#value = checkConfigValue(value === undefined && localGet ? localGet() : (value as T));
  }

  /** The last value that was set or got. */
  value(): T {
    return this.#value;
  }

  /** The present value. If `localGet` gives a new one, the listeners hear of it. */
  get(): T {
    if (this.#localGet) this.update(this.#localGet() as T);
    return this.#value;
  }

  /** Sets the value, and tells the listeners if it is new. What one of them throws comes out here, after all have run. */
  set(value: T): void {
    if (this.mode === 'RO') throw new TypeError(`${this.path} is read-only`);
    checkConfigValue(value);
    this.#localSet?.(value as never);
    this.update(value);
  }

  /** For the device that owns it: as `set()`, but whatever the mode, and without `localSet`. */
  update(value: T): void {
    // An object may have been changed in place.
    if (Object.is(value, this.#value) && (typeof value !== 'object' || value === null)) return;
    this.#value = checkConfigValue(value);
    // Where a listener sets the variable again, the others must still hear the values in their order.
    if (this.#untold.push(value) === 1) runAll(this.#calls());
  }

  /** Calls `listener` with the path and the value, after each change. */
  addListener(listener: VariableListener<T>): void {
    this.#listeners.add(checkFunction('listener', listener));
  }

  /** Undoes `addListener`. */
  delListener(listener: VariableListener<T>): void {
    this.#listeners.delete(listener);
  }

  *#calls(): Generator<() => void> {
    for (; this.#untold.length > 0; this.#untold.shift()) {
      const [value] = this.#untold;
      for (const listener of [...(this.root?._listenersOf(this) ?? []), ...this.#listeners]) {
        yield () => listener(this.path, value as never);
      }
    }
  }
}
