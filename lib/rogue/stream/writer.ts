import { checkBoolean, checkInteger, checkOptions, checkTimeout } from '../../common/arguments';
import { checkCompression, checkPeer, type Peer } from '../../io/peer';
import { native } from '../../native';
import type { Compression } from '../../native/io';
import type { NativeWriter, WriterSettings } from '../../native/stream';
import { runningSlave } from './delivery';
import { tidyAtExit } from './exit';
import { flowsInto, forgetFailuresBefore, leadsTo } from './flow';
import { logFailure } from './logging';
import { isFifo } from './plan';
import type { Vertex } from './vertex';
import { StreamWriterChannel, waitForCount } from './writer-channel';

/** How a `StreamWriter` opens its file. */
export interface StreamWriterOptions {
  /** By default it goes by the endings `.gz` and `.zst`. */
  compression?: Compression;
  /** Milliseconds to wait for a live peer to connect or to take more data, or -1 for ever. */
  timeout?: number;
}

// A writer that was never closed still writes its buffer, when it is garbage collected or when the process exits.
const opened = new Set<NativeWriter>();
const collected = new FinalizationRegistry<NativeWriter>(closeForgotten);

function closeForgotten(writer: NativeWriter): void {
  try {
    if (opened.delete(writer) && !writer.state().isLive) writer.close();
  } catch (error) {
    process.exitCode ||= 1;
    logFailure('pyrogue.fileio.StreamWriter', error);
  }
}

const closeAllForgotten = (): void => opened.forEach(closeForgotten);

/**
 * Writes frames to a Rogue file. After a failed write it takes no more, so that a file never has a hole. When no
 * frames come, it writes its buffer within a second.
 */
export class StreamWriter {
  readonly #native: NativeWriter = new native.StreamWriter();
  readonly #channels = new Map<number, StreamWriterChannel>();
  readonly #settings: WriterSettings = { raw: false, dropErrors: false, maxSize: 0, bufferSize: 256 * 1024 };
  #closing: Promise<void> | undefined;

  constructor() {
    collected.register(this, this.#native);
    tidyAtExit(closeAllForgotten);
  }

  /** The slave that writes its frames under `channel`. Channel 0 keeps each frame's own. Empty frames are left out. */
  getChannel(channel: number): StreamWriterChannel {
    const slave =
      this.#channels.get(checkInteger('channel', channel, 0, 255)) ?? new StreamWriterChannel(this.#native, channel);
    this.#channels.set(channel, slave);
    return slave;
  }

  /** Opens `path`, and closes any earlier file. What was there is replaced, later segments of a split run included. */
  open(path: Peer, options: StreamWriterOptions = {}): void {
    const { compression, timeout } = checkOptions(options, ['compression', 'timeout']);
    if (this.#closing) throw new Error('the writer is still closing: await close() first');
    for (const channel of this.#channels.values()) channel._restartCount();
    this.#native.open(checkPeer('path', path), checkCompression(compression), checkTimeout(timeout));
    opened.add(this.#native);
  }

  /** Writes what is buffered or queued in a `Fifo` before it, and closes the file. Rejects if any write has failed. */
  close(): Promise<void> {
    return this.#closing ?? this.#close();
  }

  async #close(): Promise<void> {
    const channels = [...this.#channels.values()].map((slave) => slave._vertex);
    const caller = runningSlave();
    // A slave that waited for the Fifo before it would wait for itself.
    const matters = (fifo: Vertex): boolean =>
      isFifo(fifo) && leadsTo(fifo, channels) && !(caller && leadsTo(fifo, [caller]));
    const queued = flowsInto(channels).filter((flow) => flow.vertices.some(matters));
    const finish = (): void => {
      this.#closing = undefined;
      if (!this.isOpen()) opened.delete(this.#native);
      forgetFailuresBefore(channels);
    };
    const closeLater = async (): Promise<void> => {
      await Promise.all(queued.map((flow) => flow.drain(matters)));
      try {
        if (this.#native.state().isLive) await this.#native.closeAsync();
      } finally {
        this.#native.close();
      }
    };
    if (queued.length > 0 || this.#native.state().isLive) return (this.#closing = closeLater().finally(finish));
    try {
      this.#native.close();
    } finally {
      finish();
    }
  }

  /** Whether a file is open. Frames that come while none is are ignored. */
  isOpen(): boolean {
    return this.#native.state().isOpen;
  }

  /** Writes payloads alone, with no headers. */
  setRaw(raw: boolean): void {
    this.#configure({ raw: checkBoolean('raw', raw) });
  }

  /** What `setRaw` has set. */
  getRaw(): boolean {
    return this.#settings.raw;
  }

  /** Leaves out frames whose error is not 0. */
  setDropErrors(drop: boolean): void {
    this.#configure({ dropErrors: checkBoolean('drop', drop) });
  }

  /** How many bytes are gathered before a write: 256 KiB by default. With 0 each frame is written at once. */
  setBufferSize(size: number): void {
    this.#configure({ bufferSize: checkInteger('size', size, 0, 2 ** 32 - 1) });
  }

  /**
   * From the next `open` on, splits the run into `NAME.1`, `NAME.2` and so on, of at most `size` bytes each before
   * compression. A larger record is an error. With 0 there is one file.
   */
  setMaxSize(size: number): void {
    this.#configure({ maxSize: checkInteger('size', size) });
  }

  /** The bytes of the current file, buffered ones included. */
  getCurrentSize(): number {
    return this.#native.state().currentSize;
  }

  /** The bytes of all files since `open`. */
  getTotalSize(): number {
    return this.#native.state().totalSize;
  }

  /** The bytes of the last second. */
  getBandwidth(): number {
    return this.#native.state().bandwidth;
  }

  /** The frames written since `open`. */
  getFrameCount(): number {
    return this.#native.state().frameCount;
  }

  /** Resolves to true once `count` frames are written, or to false on `close()` or after `timeout` ms (0: no limit). */
  waitFrameCount(count: number, timeout: number = 0): Promise<boolean> {
    return waitForCount(this.#native, () => this.getFrameCount(), count, timeout);
  }

  /** Starts `close()`, which is over at once unless frames are queued or the peer is live. */
  [Symbol.dispose](): void {
    void this.close();
  }

  /** The same as `close()`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #configure(change: Partial<WriterSettings>): void {
    this.#native.configure(Object.assign(this.#settings, change));
  }
}
