import { abortable } from '../../common/abort';
import { checkPeer, type Peer } from '../../io/peer';
import { native } from '../../native';
import type { NativeSink } from '../../native/io';
import { invalidState } from '../reader/reading';
import { BUFFER_BYTES, checkWriterOptions, type WriterOptions, type WriterSettings } from './options';
import { RecordWriter } from './record-writer';

// What a program that forgets to close has left in a buffer is written before the process ends.
const unclosed = new Set<AsyncFCIOWriter>();
let closesAtExit = false;

function closeBeforeExit(writer: AsyncFCIOWriter): void {
  if (!closesAtExit) process.on('beforeExit', () => unclosed.forEach((each) => void each.close()));
  closesAtExit = true;
  unclosed.add(writer);
}

/**
 * A writer that never blocks the event loop, from `FCIOWriter.openAsync`. A `put` has taken its values when it
 * returns. Await its promise, and a slow reader holds you back; otherwise records pile up in memory.
 */
export class AsyncFCIOWriter extends RecordWriter<Promise<void>> implements AsyncDisposable {
  /** The latest write. Once one has failed, so do all that follow. */
  private tail: Promise<void> = Promise.resolve();
  private closing: Promise<void> | undefined;
  private hasFailed: boolean = false;
  private readonly isLive: boolean;

  private constructor(
    private readonly sink: NativeSink,
    private readonly name: string,
    private readonly settings: WriterSettings,
  ) {
    super();
    this.isLive = sink.isLive();
    closeBeforeExit(this);
  }

  /** @internal */
  static async open(peer: Peer, options: WriterOptions): Promise<AsyncFCIOWriter> {
    const name = checkPeer('peer', peer);
    const settings = checkWriterOptions(options);
    const sink = new native.Sink(name, settings);
    try {
      await abortable(sink, settings.signal, () => sink.openAsync());
    } catch (error) {
      sink.close();
      throw error;
    }
    const writer = new AsyncFCIOWriter(sink, name, settings);
    writer.out.protocolHeader();
    await writer.send(writer.isLive);
    return writer;
  }

  /** Sends what a buffer or the compressor holds. */
  async flush(): Promise<void> {
    this.requireOpen();
    await this.send(true);
  }

  /** Whether it takes records: it has not been closed, and no write has failed. */
  is_open(): boolean {
    return !this.closing && !this.hasFailed;
  }

  /** Writes what is left, and releases the file or connection. */
  close(): Promise<void> {
    if (this.hasFailed) return Promise.resolve();
    return (this.closing ??= this.send(false)
      .then(() => this.enqueue(() => this.sink.finishAsync()))
      .finally(() => this.release()));
  }

  /** Closes the writer. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** @internal */
  protected override async commit(encode: () => void): Promise<void> {
    if (this.hasFailed) return this.tail;
    this.requireOpen();
    encode();
    if (!this.settings.buffered || this.out.length >= BUFFER_BYTES) await this.send(this.isLive);
  }

  private requireOpen(): void {
    if (!this.is_open()) throw invalidState(`the writer of ${this.name} is closed`);
  }

  // The addon copies the bytes at once, and records that come during the write go out together in the next.
  private send(flush: boolean): Promise<void> {
    return this.enqueue(() => {
      const { bytes } = this.out;
      this.out.length = 0;
      return this.sink.writeAsync(bytes, flush);
    });
  }

  private enqueue(start: () => Promise<void>): Promise<void> {
    return (this.tail = this.tail.then(async () => {
      try {
        await abortable(this.sink, this.settings.signal, start);
      } catch (error) {
        this.hasFailed = true;
        this.release();
        throw error;
      }
    }));
  }

  private release(): void {
    unclosed.delete(this);
    this.sink.close();
  }
}
