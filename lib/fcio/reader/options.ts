import { isAnyArrayBuffer } from 'node:util/types';
import { checkBoolean, checkInteger, checkOptions, checkSignal, checkTimeout, misuse } from '../../common/arguments';
import type { DamageOptions } from '../../common/damage';
import { checkCompression, checkPeer, type Peer } from '../../io/peer';
import { OpenSource } from '../../io/source';
import type { Compression } from '../../native/io';

/** A peer, or memory that holds the data. */
export type Source = Peer | Uint8Array;

/** What the reader and `scan` both take. */
export interface SourceOptions extends DamageOptions {
  /**
   * How many milliseconds to wait for a connection or for more data: 0 returns at once, and -1 waits for ever. With a
   * timeout, a reader waits at the end of a file for it to grow. Without one, it waits for pipes and sockets only.
   */
  timeout?: number;
  /** `'auto'`, the default, recognises gzip, zstd, bzip2 and xz by content. */
  compression?: Compression;
  /** Reads only this stream. Without it, all streams of an ORCA file come in file order. */
  streamid?: number;
  /** Aborts the asynchronous calls and loops. */
  signal?: AbortSignal;
}

/** The options of `fcio_open`. */
export interface FCIOOptions extends SourceOptions {
  /** The size of a read in bytes. 0, the default, picks one that fits the processor's cache. */
  buffersize?: number;
  /**
   * How much is logged to standard error, as with `FCIODebug`: from 1 errors, from 2 damage, from 3 opening, timeouts,
   * the end and closing, and from 4 each record. Errors are thrown at every level. The default is 0.
   */
  debug?: number;
  /** With `false`, dead time is not tracked. */
  extended?: boolean;
  /**
   * With `true` the reader recycles its memory and its record objects, which is faster. A record and its views are then
   * valid only until the next record is read. After that they are safe to touch, but may show other bytes.
   */
  reuse?: boolean;
  /** The most threads that read a file, the caller's included. With 1, nothing is read ahead. The default is 2. */
  threads?: number;
  /** @internal Gives events and RecEvents their `elapsed`. It needs `extended`. */
  runTimes?: boolean;
}

export const SOURCE_OPTIONS = [
  'timeout',
  'compression',
  'streamid',
  'signal',
  'strict',
  'recover',
  'onDamage',
] as const;

export function checkSourceOptions(options: SourceOptions): SourceOptions {
  const { streamid, strict = false, recover = false, onDamage } = options;
  if (onDamage !== undefined && typeof onDamage !== 'function') throw misuse('onDamage', 'a function', onDamage);
  return {
    timeout: checkTimeout(options.timeout),
    compression: checkCompression(options.compression),
    streamid: streamid === undefined ? undefined : checkInteger('streamid', streamid, -(2 ** 31), 2 ** 32 - 1) | 0,
    signal: checkSignal(options.signal),
    strict: checkBoolean('strict', strict),
    recover: checkBoolean('recover', recover),
    onDamage,
  };
}

export function checkFCIOOptions(options: FCIOOptions): FCIOOptions {
  const known = [...SOURCE_OPTIONS, 'buffersize', 'debug', 'extended', 'reuse', 'threads', 'runTimes'] as const;
  const { buffersize = 0, debug = 0, extended = true, reuse = false, threads } = checkOptions(options, known);
  return {
    ...checkSourceOptions(options),
    buffersize: checkInteger('buffersize', buffersize, 0, 2 ** 28),
    debug: checkInteger('debug', debug),
    extended: checkBoolean('extended', extended),
    runTimes: options.runTimes,
    reuse: checkBoolean('reuse', reuse),
    threads: threads === undefined ? undefined : checkInteger('threads', threads, 1, 1024),
  };
}

/** Any memory as bytes, and anything else as it came. */
export function asBytes(memory: unknown): unknown {
  if (isAnyArrayBuffer(memory)) return new Uint8Array(memory);
  const isOtherView = ArrayBuffer.isView(memory) && !(memory instanceof Uint8Array);
  return isOtherView ? new Uint8Array(memory.buffer, memory.byteOffset, memory.byteLength) : memory;
}

export function checkSource(name: string, source: unknown): string | Uint8Array | OpenSource {
  const bytes = asBytes(source);
  return bytes instanceof Uint8Array || bytes instanceof OpenSource ? bytes : checkPeer(name, source);
}

export function missingStream(name: string, streamid: number, others: Iterable<number> = []): RangeError {
  const list = [...others].join(', ');
  return new RangeError(`streamid must be that of a stream in ${name}${list && ` (${list})`}, but is ${streamid}`);
}
