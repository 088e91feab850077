import { checkPeer, type Peer } from '../../io/peer';
import { native } from '../../native';
import type { NativeSink } from '../../native/io';
import { invalidState } from '../reader/reading';
import { AsyncFCIOWriter } from './async-writer';
import { BUFFER_BYTES, checkWriterOptions, type WriterOptions } from './options';
import { RecordWriter } from './record-writer';

// A program that forgets to close must not lose the records that are still in a buffer or a compressor.
const unclosed = new Set<FCIOWriter>();
let closesAtExit = false;

function closeAtExit(writer: FCIOWriter): void {
  if (!closesAtExit) process.on('exit', () => unclosed.forEach((each) => each.close()));
  closesAtExit = true;
  unclosed.add(writer);
}

/** Writes FCIO to a file or a peer. Its calls block until the bytes have been taken; `openAsync` gives one that does not. */
export class FCIOWriter extends RecordWriter<void> implements Disposable {
  private sink: NativeSink | undefined;
  private readonly name: string;
  private readonly isBuffered: boolean;
  private readonly isLive: boolean;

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
    closeAtExit(this);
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
    if (!this.isBuffered || this.out.length >= BUFFER_BYTES) this.send(this.isLive);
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
      this.out.length = 0;
    } catch (error) {
      this.release();
      throw error;
    }
  }

  private release(): void {
    unclosed.delete(this);
    this.sink?.close();
    this.sink = undefined;
  }
}
