// The addon's byte sources and sinks. Of an object's `…Async` calls, one may be pending at a time.

/** `'auto'` goes by content when reading, and by the endings `.gz` and `.zst` when writing. `'zstd'` is `'zst'`. */
export type Compression = 'auto' | 'none' | 'gzip' | 'zst' | 'zstd';

/** What an input can turn out to be. bzip2 and xz are recognised by content, and cannot be written. */
export type InputCompression = Exclude<Compression, 'auto' | 'zstd'> | 'bzip2' | 'xz';

export interface Cancellable {
  /** Makes the pending call, if any, reject with an AbortError, unless it is nearly done. */
  cancel(): void;
}

export interface SourceSettings {
  compression?: Compression;
  /** Without one, a file ends at its end, a connection is tried once, and a pipe or socket is waited for. */
  timeout?: number;
  blockBytes?: number;
  /** How many threads may decompress, the reader's included. The default is one for each core. */
  threads?: number;
}

export interface SourceIdentity {
  /** `unmarked` is binary data with no known magic number, as a Rogue file is. */
  content: 'fcio' | 'orca' | 'foreign' | 'unmarked';
  /** Completes "it looks like …". */
  description: string;
  /** The path or peer, as errors name it. */
  name: string;
  compression: InputCompression;
  /** A pipe or a socket. */
  isStream: boolean;
  isEmpty: boolean;
  /** Only of an uncompressed file or memory, which can be read at any offset. */
  size?: number;
}

/** An open peer, until a reader's constructor takes it over. */
export interface NativeSource extends Cancellable {
  /** Opens or connects, and reads nothing. */
  open(): void;
  openAsync(): Promise<void>;
  /** Waits for the first bytes, which the reader still gets, and tells what they look like. */
  identify(): SourceIdentity;
  identifyAsync(): Promise<SourceIdentity>;
  /** A copy of the first `count` bytes or more, or of those that come within about `ms`. The reader still gets them. */
  lookAhead(count: number, ms: number): { bytes: Uint8Array; hasEnded: boolean };
  lookAheadAsync(count: number, ms: number): Promise<{ bytes: Uint8Array; hasEnded: boolean }>;
  /** Whether it is a plain file, memory, or a zstd file of small frames. */
  canSeek(): boolean;
  close(): void;
}

export interface SinkSettings {
  compression?: Compression;
  timeout?: number;
  /** Otherwise an existing file is EEXIST. */
  overwrite: boolean;
  /** How many threads may compress zstd, the writer's included. The default is one for each core. */
  threads?: number;
  /** Hands what the buffer and the compressor hold to the system within a second of falling idle. */
  writesWhenIdle?: boolean;
  /** Makes `close`, and the end of a worker thread, call `rescue`. After `cancel`, a live peer is not waited for. */
  rescuesAtClose?: boolean;
}

export interface NativeSink extends Cancellable {
  open(): void;
  openAsync(): Promise<void>;
  /** Whether someone may be waiting at the other end: a pipe, a socket or a locked file. */
  isLive(): boolean;
  /** Copies one record, the first `length` bytes, to the sink's buffer. It may be called while a call is pending. */
  hold(bytes: Uint8Array, length: number): void;
  /** Writes the buffer and then the bytes. `flush` also empties the compressor and releases the lock. */
  write(bytes: Uint8Array, flush: boolean): void;
  /** The same on a copy of the bytes. */
  writeAsync(bytes: Uint8Array, flush: boolean): Promise<void>;
  /** Ends the compressed stream, and reports a write that failed late. */
  finish(): void;
  finishAsync(): Promise<void>;
  /**
   * `finish` for a program that is ending, which may be called while a call is pending. It gives up on a reader that
   * takes nothing. If records are lost, it says so on stderr and returns false.
   */
  rescue(): boolean;
  /** Releases everything, finished or not. */
  close(): void;
}

export interface IoAddon {
  /** Bytes are copied. */
  Source: new (peer: string | Uint8Array, settings: SourceSettings) => NativeSource;
  Sink: new (peer: string, settings: SinkSettings) => NativeSink;
  /** Whether a source of this process has the file open, under any name, and has not read it to its end. */
  isBeingRead(path: string): boolean;
  /** The system's words for a positive errno, such as "Disk quota exceeded". */
  describeErrno(errno: number): string;
}
