import { abortable } from '../../../common/abort';
import type { Output } from '../../../io/output';
import { native } from '../../../native';
import type { NativeSink } from '../../../native/io';
import { FORMATS } from '../formats';
import type { Job } from '../job';
import { Turns } from '../turns';

/** Linux caches writes fastest in aligned pieces of this size. */
const PIECE_BYTES = 256 << 10;

/**
 * The bytes of a table on their way out. A plain file is written at once, while the bytes are in this core's cache.
 * For any other output, another thread compresses and writes one piece while the next is filled.
 */
export class TableOutput {
  /** How many bytes have been given to `write`. */
  position: number = 0;
  private readonly output: Output;
  private readonly sink: NativeSink;
  private readonly isPlainFile: boolean;
  private readonly signal: AbortSignal | undefined;
  private readonly turns: Turns;
  private readonly piece: Uint8Array = new Uint8Array(PIECE_BYTES);
  private filled: number = 0;
  private pending: Promise<void> | undefined;

  constructor(job: Job) {
    const { format, codec, threads, signal } = job.plan;
    const { isText } = FORMATS[format];
    this.signal = signal;
    this.turns = new Turns(signal);
    this.output = job.openPeer(job.output, isText && !codec);
    const compression = isText && codec ? codec.name : 'none';
    this.isPlainFile = !this.output.isInPlace && compression === 'none';
    this.sink = new native.Sink(this.output.peer, { compression, threads, overwrite: this.output.overwrite });
    this.start(() => this.sink.openAsync());
  }

  /** Whether someone may be reading while the output is written. */
  get isInPlace(): boolean {
    return this.output.isInPlace;
  }

  /** The bytes may be changed once the promise has settled. */
  async write(bytes: Uint8Array): Promise<void> {
    this.position += bytes.length;
    for (let done = 0; done < bytes.length;) {
      const part = bytes.subarray(done, (done += PIECE_BYTES - this.filled));
      if (part.length < PIECE_BYTES) this.piece.set(part, this.filled);
      this.filled += part.length;
      if (this.filled === PIECE_BYTES) await this.send(part.length < PIECE_BYTES ? this.piece : part, false);
    }
  }

  /** Lets the event loop turn if it has not done so for a while. Call it between steps of about a millisecond. */
  async pause(): Promise<void> {
    if (this.turns.isDue()) await this.turns.yield();
  }

  /** Sends what has been written, for a reader that is waiting. */
  flush(): Promise<void> {
    return this.send(this.piece.subarray(0, this.filled), true);
  }

  async finish(): Promise<void> {
    await this.send(this.piece.subarray(0, this.filled), false);
    await this.pending;
    this.start(() => this.sink.finishAsync());
    await this.pending;
  }

  close(): void {
    this.sink.close();
  }

  private async send(bytes: Uint8Array, flushes: boolean): Promise<void> {
    await this.pending;
    this.start(
      this.isPlainFile ? async () => this.sink.write(bytes, flushes) : () => this.sink.writeAsync(bytes, flushes),
    );
    this.filled = 0;
    await this.pause();
  }

  private start(call: () => Promise<void>): void {
    this.pending = abortable(this.sink, this.signal, call).catch((error: unknown) => {
      throw this.output.explain(error);
    });
    // The next call reports a failure. Until then, Node must not take it for an unhandled one.
    this.pending.catch(() => undefined);
  }
}
