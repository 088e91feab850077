import { abortable } from '../../common/abort';
import { checkPeer } from '../../io/peer';
import { Encoder } from '../../fcio/writer/encoder';
import { native } from '../../native';
import type { NativeSink, SinkSettings } from '../../native/io';

const FULL_BYTES = 2 ** 20;

/**
 * The output of `copy`. Callers add whole records to `out` and never wait in the middle of one. Those are sent as soon
 * as the caller waits for anything, while the next are read.
 */
export class Outlet {
  readonly out: Encoder = new Encoder();
  /** Whether no byte has been sent. */
  isEmpty: boolean = true;
  /** The latest write. Once one has failed, so do all that follow. */
  private tail: Promise<void> = Promise.resolve();
  private readonly isLive: boolean;
  private readonly failure: AbortController = new AbortController();
  private isClosed: boolean = false;
  private isScheduled: boolean = false;

  private constructor(
    private readonly sink: NativeSink,
    readonly name: string,
  ) {
    this.isLive = sink.isLive();
  }

  static async open(peer: string, settings: SinkSettings, signal: AbortSignal): Promise<Outlet> {
    const sink = new native.Sink(checkPeer('the output', peer), settings);
    await abortable(sink, signal, () => sink.openAsync());
    return new Outlet(sink, peer);
  }

  /** Aborts when a write has failed, so that nobody goes on waiting for input. */
  get failed(): AbortSignal {
    return this.failure.signal;
  }

  /** Call it after adding a record. True if the caller must now await `drain`. */
  added(): boolean {
    if (!this.isScheduled) {
      this.isScheduled = true;
      setImmediate(() => this.send());
    }
    return this.out.length >= FULL_BYTES;
  }

  /** Waits until the write of what has been added has begun. */
  drain(): Promise<void> {
    const earlier = this.tail;
    this.send();
    return earlier.then(() => undefined);
  }

  abort(): void {
    if (!this.isClosed) this.sink.cancel();
  }

  async close(): Promise<void> {
    this.send();
    try {
      await this.tail;
      await this.sink.finishAsync();
    } finally {
      this.isClosed = true;
      this.sink.close();
    }
  }

  private send(): void {
    this.tail = this.tail.then(() => {
      const { bytes } = this.out;
      this.out.length = 0;
      this.isScheduled = false;
      this.isEmpty &&= bytes.length === 0;
      return bytes.length > 0 ? this.sink.writeAsync(bytes, this.isLive) : undefined;
    });
    this.tail.catch((error: unknown) => this.failure.abort(error));
  }
}
