import { checkBoolean, checkInteger, checkOptions, checkSignal, checkTimeout } from '../../common/arguments';
import { checkCompression } from '../../io/peer';
import type { Compression, SinkSettings } from '../../native/io';

/** @internal The key of an option that keeps the compressed bytes independent of timing, by never writing when idle. */
export const REPRODUCIBLE: unique symbol = Symbol('reproducible');

/** The options of both writers. */
export interface WriterOptions {
  /** `'auto'`, the default, goes by the endings `.gz` and `.zst`. */
  compression?: Compression;
  /** How many milliseconds to wait for a connection, or for a reader that takes nothing. -1 waits for ever. */
  timeout?: number;
  /** With `false`, a file that exists is an error and stays as it is. */
  overwrite?: boolean;
  /** Gathers records into large writes, which is faster. Otherwise each is sent at once, as a live reader needs. */
  buffered?: boolean;
  /** How many threads may compress zstd. The default is one for each core. The bytes do not depend on it. */
  threads?: number;
  /** Aborts an asynchronous writer. A file keeps the records that were put before. */
  signal?: AbortSignal;
  /** @internal */
  [REPRODUCIBLE]?: boolean;
}

export type WriterSettings = WriterOptions & SinkSettings;

/** How much a `buffered` writer gathers. */
export const BUFFER_BYTES = 500 * 1024;

export function checkWriterOptions(options: WriterOptions): WriterSettings {
  checkOptions(options, ['compression', 'timeout', 'overwrite', 'buffered', 'threads', 'signal']);
  return {
    compression: checkCompression(options.compression),
    timeout: checkTimeout(options.timeout),
    overwrite: checkBoolean('overwrite', options.overwrite ?? true),
    buffered: checkBoolean('buffered', options.buffered ?? false),
    threads: options.threads === undefined ? undefined : checkInteger('threads', options.threads, 1, 1024),
    signal: checkSignal(options.signal),
    writesWhenIdle: !options[REPRODUCIBLE],
    rescuesAtClose: true,
  };
}
