// The FCIO writers. RecordWriter (record-writer.ts) has the `put` methods, which check their values and encode one
// record. The blocking writer here and the asynchronous one (async-writer.ts) pass that record to a native sink before
// `put` returns. Records are gathered and compressed in the sink, so they are written even if JavaScript never runs
// again: when the writer is idle, and when the program ends (unclosed.ts).
import { checkPeer, type Peer } from '../../io/peer';
import { native } from '../../native';
import type { NativeSink } from '../../native/io';
import { invalidState } from '../reader/reading';
import { AsyncFCIOWriter } from './async-writer';
import { BUFFER_BYTES, checkWriterOptions, type WriterOptions } from './options';
import { RecordWriter } from './record-writer';
import { forgetAtExit, runAtExit } from './unclosed';

/** Writes FCIO to a file or a peer. Its calls block until the bytes have been taken; `openAsync` gives one that does not. */
export class FCIOWriter extends RecordWriter<void> implements Disposable {
  private sink: NativeSink | undefined;
  private readonly name: string;
  private readonly isBuffered: boolean;
  private readonly isLive: boolean;
  /** How many bytes the sink's buffer has been given since the last write. */
  private heldBytes: number = 0;

  /** Opens or connects, and writes the protocol header. A file that exists is replaced. */
  constructor(peer: Peer, options: WriterOptions = {}) {
    super();
    this.name = checkPeer('peer', peer);
    const settings = checkWriterOptions(options);
    this.sink = new native.Sink(this.name, settings);
    this.sink.open();
    this.isBuffered = settings.buffered === true;
    this.isLive = this.sink.isLive();
    this.out.protocolHeader();
    this.send(this.isLive);
    runAtExit(this, () => this.finishAtExit());
  }

  /** Opens a writer whose calls return promises, and never block the event loop. */
  static openAsync(peer: Peer, options: WriterOptions = {}): Promise<AsyncFCIOWriter> {
    return AsyncFCIOWriter.open(peer, options);
  }

  /** Sends what a buffer or the compressor holds. */
  flush(): void {
    this.send(true);
  }

  /** Whether it takes records: it has not been closed, and no write has failed. */
  is_open(): boolean {
    return this.sink !== undefined;
  }

  /** Writes what is left, and releases the file or connection. */
  close(): void {
    if (!this.sink) return;
    try {
      this.send(false);
      this.sink.finish();
    } finally {
      this.release();
    }
  }

  /** Closes the writer. */
  [Symbol.dispose](): void {
    this.close();
  }

  /** @internal */
  protected override commit(encode: () => void): void {
    this.openSink();
    encode();
    if (!this.isBuffered || this.heldBytes + this.out.length >= BUFFER_BYTES) this.send(this.isLive);
    else this.heldBytes += this.out.moveTo(this.openSink());
  }

  private openSink(): NativeSink {
    if (!this.sink) throw invalidState(`the writer of ${this.name} is closed`);
    return this.sink;
  }

  // After a failed write the output may end inside a record, and nothing can follow that.
  private send(flush: boolean): void {
    const sink = this.openSink();
    try {
      sink.write(this.out.bytes, flush);
      this.out.length = this.heldBytes = 0;
    } catch (error) {
      this.release();
      throw error;
    }
  }

  private finishAtExit(): boolean {
    const isWhole = this.openSink().rescue();
    this.release();
    return isWhole;
  }

  private release(): void {
    forgetAtExit(this);
    this.sink?.close();
    this.sink = undefined;
  }
}
