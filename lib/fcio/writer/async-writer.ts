import { abortable } from '../../common/abort';
import { checkPeer, type Peer } from '../../io/peer';
import { native } from '../../native';
import type { NativeSink } from '../../native/io';
import { invalidState } from '../reader/reading';
import { BUFFER_BYTES, checkWriterOptions, type WriterOptions, type WriterSettings } from './options';
import { RecordWriter } from './record-writer';
import { forgetAtExit, runAtExit } from './unclosed';

const NO_BYTES = new Uint8Array();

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
  /** How many bytes the sink's buffer has been given since a write last started. */
  private heldBytes: number = 0;

  private constructor(
    private readonly sink: NativeSink,
    private readonly name: string,
    private readonly settings: WriterSettings,
  ) {
    super();
    this.isLive = sink.isLive();
    runAtExit(this, () => this.finishAtExit());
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
    writer.out.moveTo(sink);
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
    // A record that comes after the abort is refused, and so must not reach the file.
    if (this.settings.signal?.aborted) return this.send(false);
    encode();
    this.heldBytes += this.out.moveTo(this.sink);
    if (!this.settings.buffered || this.heldBytes >= BUFFER_BYTES) await this.send(this.isLive);
  }

  private requireOpen(): void {
    if (!this.is_open()) throw invalidState(`the writer of ${this.name} is closed`);
  }

  // Records that are put during a write go out together in the next one.
  private send(flush: boolean): Promise<void> {
    return this.enqueue(() => {
      this.heldBytes = 0;
      return this.sink.writeAsync(NO_BYTES, flush);
    });
  }

  private enqueue(start: () => Promise<void>): Promise<void> {
    return (this.tail = this.tail.then(async () => {
      try {
        await abortable(this.sink, this.settings.signal, start);
      } catch (error) {
        this.hasFailed = true;
        this.sink.cancel();
        this.release();
        throw error;
      }
    }));
  }

  private finishAtExit(): boolean {
    this.closing ??= Promise.resolve();
    return this.sink.rescue();
  }

  private release(): void {
    forgetAtExit(this);
    this.sink.close();
  }
}
