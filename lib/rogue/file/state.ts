import { DamageLog } from '../../common/damage';
import type { DaqError } from '../../errors';
import { Checkpoints } from './checkpoints';
import { Cursor, type Context, type Step } from './cursor';
import type { Input } from './input';
import type { Settings } from './options';

/** A reader's state: its cursor, the iterator that may move it, and what is kept from one pass to the next. */
export class ReaderState implements Context {
  cursor: Cursor;
  /** The one iterator that may read. */
  owner: object | undefined;
  /** A seek has put the cursor where it is, and nothing has been read since. */
  isPositioned: boolean = false;
  isClosed: boolean = false;
  readonly damage: DamageLog;
  private readonly reported = new Set<string>();
  private checkpoints: Checkpoints | undefined;
  private seeker: Cursor | undefined;

  constructor(
    readonly inputs: readonly Input[],
    readonly settings: Settings,
  ) {
    this.damage = new DamageLog(settings.damage);
    this.cursor = new Cursor(this);
  }

  debug(message: string): void {
    this.settings.log.debug?.(message);
  }

  /** Lists each loss once, however many passes and seeks meet it. */
  report(error: DaqError, file: number): void {
    const key = `${file} ${error.offset} ${error.code}`;
    if (this.reported.has(key)) return;
    this.damage.report(error);
    this.reported.add(key);
    const { log } = this.settings;
    (log.warn ?? log.warning)?.call(log, error.message);
  }

  /**
   * Gives the cursor to `owner`. The cursor goes back to the start, except after a seek or a timeout, or on a stream.
   */
  begin(owner: object): void {
    this.requireOpen();
    const { cursor } = this;
    if (cursor.isClosed || !(this.isPositioned || cursor.timedOut || cursor.input.isStream)) {
      this.replaceCursor(new Cursor(this));
    } else if (cursor.isBusy) {
      throw new Error('an awaited read is still pending: await it first');
    }
    this.owner = owner;
  }

  /** Ends a pass early. A stream stays open, since what it has sent cannot be had again. */
  leave(): void {
    const { cursor } = this;
    if (!this.isPositioned && !cursor.input.isStream) cursor.close();
  }

  seek(n: number): void {
    const seeker = this.startSeek(n);
    try {
      while (this.stepSeek(seeker, true) !== 'arrived');
    } finally {
      this.endSeek(seeker);
    }
  }

  async seekAsync(n: number, signal: AbortSignal | undefined): Promise<void> {
    signal?.throwIfAborted();
    const seeker = this.startSeek(n);
    try {
      for (let step; (step = this.stepSeek(seeker, false)) !== 'arrived';) {
        if (step === 'starved') await seeker.feed(signal);
      }
    } finally {
      this.endSeek(seeker);
    }
  }

  close(): void {
    const { unfinished, file } = this.cursor;
    this.isClosed = true;
    this.cursor.close();
    this.seeker?.close();
    this.checkpoints = undefined;
    for (const input of this.inputs) input.takeOpened()?.close();
    if (unfinished) this.report(unfinished, file);
  }

  private requireOpen(): void {
    if (this.isClosed) throw new Error('the reader is closed');
  }

  private replaceCursor(cursor: Cursor): void {
    this.cursor.close();
    this.cursor = cursor;
    this.isPositioned = false;
  }

  // A cursor of its own does the seeking, so that a seek that fails leaves the reader where it was.
  private startSeek(n: number): Cursor {
    this.requireOpen();
    if (this.seeker) throw new Error('an earlier seek is still pending: await it first');
    for (const input of this.inputs) input.requireSeekable();
    this.checkpoints ??= new Checkpoints();
    return (this.seeker = this.checkpoints.cursorFor(this, n));
  }

  private stepSeek(seeker: Cursor, mayRead: boolean): Step {
    seeker.take();
    const step = seeker.step(mayRead);
    this.requireOpen();
    if (step === 'moved') this.checkpoints?.offer(seeker);
    if (step !== 'stopped') return step;
    const count = seeker.earlierCount + seeker.currCount;
    throw new RangeError(`n must be below ${count}, the number of data records, but is ${seeker.goal}`);
  }

  private endSeek(seeker: Cursor): void {
    this.seeker = undefined;
    if (seeker.goal !== undefined || seeker.isClosed) return seeker.close();
    this.replaceCursor(seeker);
    this.isPositioned = true;
  }
}
