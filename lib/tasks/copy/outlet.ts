import { abortable } from '../../common/abort';
import { Encoder } from '../../fcio/writer/encoder';
import { checkOutput, openOutput, type Output, type PeerOutputOptions } from '../../io/output';
import { native } from '../../native';
import type { NativeSink } from '../../native/io';
import { blameUsage } from '../open-input';

const FULL_BYTES = 2 ** 20;
// How long a reader that takes nothing may hold up the end after an abort.
const GRACE_MS = 2000;

type OutletOptions = PeerOutputOptions & { timeout?: number; signal?: AbortSignal };

/**
 * The output of `copy`. Callers add whole records to `out` and never wait in the middle of one. Those are sent as soon
 * as the caller waits for anything, while the next are read.
 */
export class Outlet {
  readonly out: Encoder = new Encoder();
  /** How many bytes have been sent. */
  bytes: number = 0;
  /** After `close`: whether a plain file with those bytes has the output's name. */
  hasFile: boolean = false;
  private sink: NativeSink | undefined;
  private isLive: boolean = false;
  /** The latest write. Once one has failed, so do all that follow. */
  private tail: Promise<void> = Promise.resolve();
  private readonly failure: AbortController = new AbortController();
  private isScheduled: boolean = false;
  private graceTimer: NodeJS.Timeout | undefined;

  private constructor(
    private readonly isFile: boolean,
    private readonly output: Output,
    private readonly options: OutletOptions,
  ) {}

  static async open(peer: string, options: OutletOptions): Promise<Outlet> {
    const outlet = new Outlet(checkOutput(peer, options) !== undefined, openOutput(peer, options), options);
    // A file is opened with its first bytes, so that a copy that fails before them replaces nothing.
    if (!outlet.isFile) await outlet.openSink(options.signal).catch(blameUsage);
    options.signal?.addEventListener('abort', outlet.startGrace);
    return outlet;
  }

  get isInPlace(): boolean {
    return this.output.isInPlace;
  }

  /** Aborts when a write has failed, so that nobody goes on waiting for input. */
  get failed(): AbortSignal {
    return this.failure.signal;
  }

  /** Call it after adding a record. If it returns a promise, the caller must await that. */
  added(): Promise<void> | undefined {
    if (!this.isScheduled) {
      this.isScheduled = true;
      setImmediate(() => this.isScheduled && this.send());
    }
    if (this.out.length < FULL_BYTES) return undefined;
    // The caller may go on once the write of what it has added has begun.
    const earlier = this.tail;
    this.send();
    return earlier.then(() => undefined);
  }

  /** Sends what is left. After `'failed'` it does not throw, since the caller already has an error to report. */
  async close(outcome: 'whole' | 'stopped' | 'failed'): Promise<void> {
    const keeps = outcome !== 'failed' || this.isInPlace;
    try {
      if (keeps) this.send();
      await this.tail;
      if (outcome === 'whole' && !this.sink) await this.openSink();
      if (!keeps || !this.sink) return;
      await this.sink.finishAsync();
      this.output.commit();
      this.hasFile = this.isFile;
    } catch (error) {
      this.hasFile = this.isFile && this.isInPlace && this.sink !== undefined;
      const wasCancelled = (error as Error).name === 'AbortError' && this.options.signal?.aborted;
      if (outcome !== 'failed') throw wasCancelled ? this.options.signal?.reason : this.output.explain(error);
    } finally {
      this.isScheduled = false;
      this.options.signal?.removeEventListener('abort', this.startGrace);
      clearTimeout(this.graceTimer);
      this.sink?.close();
      this.output.discard();
    }
  }

  private readonly startGrace = (): void => {
    if (!this.isFile) this.graceTimer = setTimeout(() => this.sink?.cancel(), GRACE_MS);
  };

  private async openSink(signal?: AbortSignal): Promise<NativeSink> {
    const { peer, overwrite, isInPlace } = this.output;
    const sink = new native.Sink(peer, { overwrite, timeout: this.options.timeout, writesWhenIdle: isInPlace });
    await abortable(sink, signal, () => sink.openAsync());
    this.isLive = sink.isLive();
    return (this.sink = sink);
  }

  private send(): void {
    this.tail = this.tail.then(() => this.write());
    this.tail.catch((error: unknown) => this.failure.abort(error));
  }

  private async write(): Promise<void> {
    const { out } = this;
    this.isScheduled = false;
    if (out.length === 0) return;
    try {
      const sink = this.sink ?? (await this.openSink());
      const { bytes } = out;
      out.length = 0;
      await sink.writeAsync(bytes, this.isLive);
      this.bytes += bytes.length;
    } catch (error) {
      throw this.output.explain(error);
    }
  }
}
