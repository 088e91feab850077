import { checkBoolean, checkOptions, checkSignal, checkTimeout } from '../../common/arguments';
import { checkCompression } from '../../io/peer';
import type { Compression } from '../../native/io';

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
  /** Aborts an asynchronous writer. */
  signal?: AbortSignal;
}

export type WriterSettings = WriterOptions & { overwrite: boolean };

/** How much a `buffered` writer gathers. */
export const BUFFER_BYTES = 500 * 1024;

export function checkWriterOptions(options: WriterOptions): WriterSettings {
  checkOptions(options, ['compression', 'timeout', 'overwrite', 'buffered', 'signal']);
  return {
    compression: checkCompression(options.compression),
    timeout: checkTimeout(options.timeout),
    overwrite: checkBoolean('overwrite', options.overwrite ?? true),
    buffered: checkBoolean('buffered', options.buffered ?? false),
    signal: checkSignal(options.signal),
  };
}
