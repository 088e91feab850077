import {
  checkBoolean,
  checkChoice,
  checkInteger,
  checkIntegers,
  checkOptions,
  checkSignal,
  checkTimeout,
  misuse,
} from '../../common/arguments';
import type { DamageOptions } from '../../common/damage';
import { checkCompression } from '../../io/peer';
import type { Compression } from '../../native/io';
import { Role, type RogueReaderSettings } from '../../native/rogue';
import { Logging } from '../stream/logging';

/** How sub-records lie in a batch. */
export type BatchLayout = 'v1' | 'v2' | 'inverted';

/** Where a `FileReader` tells what it does. `console` and the usual loggers fit. */
export interface ReaderLog {
  /** Gets a line for each file that is opened or finished. */
  debug?(message: string): void;
  /** Gets a line for each entry of `damage`. */
  warn?(message: string): void;
  /** Used where there is no `warn`. */
  warning?(message: string): void;
}

/** The options of a `FileReader`. */
export interface FileReaderOptions<
  Batched extends boolean | BatchLayout = boolean | BatchLayout,
> extends DamageOptions {
  /** The channel whose records are YAML for `configDict`. Without it, all records are data. */
  configChan?: number | null;
  /** Give the sub-records of each record. With `true` the layout is recognised. */
  batched?: Batched;
  /** Takes the place of the logger `pyrogue.FileReader`. */
  log?: ReaderLog | null;
  /** Give the data records of these channels alone. The others are still counted. */
  channels?: ArrayLike<number>;
  /** By default it is recognised by content. */
  compression?: Compression;
  /** How many milliseconds to wait for a peer, or for the last file to grow; -1 waits for ever. */
  timeout?: number;
  /** Aborts `for await…of` and `seekAsync`. */
  signal?: AbortSignal;
  /**
   * With `true` the reader recycles its memory, which is faster. A payload is then valid only until the next record is
   * read. After that it is safe to touch, but may show other bytes.
   */
  reuse?: boolean;
  /** The most threads that read a file, the caller's included. With 1, nothing is read ahead. The default is 2. */
  threads?: number;
}

export interface Settings extends Omit<RogueReaderSettings, 'follows' | 'threads'> {
  compression: Compression;
  reuse: boolean;
  threads: number | undefined;
  log: ReaderLog;
  signal: AbortSignal | undefined;
  damage: DamageOptions;
}

const DAMAGE_OPTIONS = ['strict', 'recover', 'onDamage'] as const;
const SOURCE_OPTIONS = ['compression', 'timeout', 'signal', 'reuse', 'threads'] as const;

function rolesOf({ channels, configChan }: FileReaderOptions): Uint8Array {
  const roles = new Uint8Array(256).fill(channels === undefined ? Role.Data : Role.Unwanted);
  if (channels !== undefined)
    for (const channel of checkIntegers('channels', channels, 0, 255)) roles[channel] = Role.Data;
  if (configChan !== undefined && configChan !== null)
    roles[checkInteger('configChan', configChan, 0, 255)] = Role.Config;
  return roles;
}

function checkBatched(batched: unknown): boolean | BatchLayout {
  if (typeof batched === 'string') return checkChoice<BatchLayout>('batched', batched, ['v1', 'v2', 'inverted']);
  if (typeof batched !== 'boolean') throw misuse('batched', "true, false, 'v1', 'v2' or 'inverted'", batched);
  return batched;
}

function checkLog(log: ReaderLog | null | undefined): ReaderLog {
  if (log === undefined || log === null) return new Logging('pyrogue.FileReader');
  if ([log.debug, log.warn, log.warning].some((method) => typeof method === 'function')) return log;
  throw misuse('log', 'an object with a debug or warn method', log);
}

export function settingsOf(options: FileReaderOptions): Settings {
  checkOptions(options, ['configChan', 'batched', 'log', 'channels', ...SOURCE_OPTIONS, ...DAMAGE_OPTIONS]);
  const { batched = false, strict = false, recover = false, reuse = false, threads, onDamage } = options;
  if (onDamage !== undefined && typeof onDamage !== 'function') throw misuse('onDamage', 'a function', onDamage);
  return {
    roles: rolesOf(options),
    batched: checkBatched(batched),
    recover: checkBoolean('recover', recover),
    timeout: checkTimeout(options.timeout),
    compression: checkCompression(options.compression),
    reuse: checkBoolean('reuse', reuse),
    threads: threads === undefined ? undefined : checkInteger('threads', threads, 1, 1024),
    log: checkLog(options.log),
    signal: checkSignal(options.signal),
    damage: { strict: checkBoolean('strict', strict), onDamage },
  };
}
