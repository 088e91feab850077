import { setImmediate } from 'node:timers/promises';
import { abortable } from '../../common/abort';
import { misuse } from '../../common/arguments';
import { DamageLog, unfinishedRecord } from '../../common/damage';
import { FillStatus, type SeekResult } from '../../native/fcio';
import { Cursor } from './cursor';
import { type Feed, MemoryFeed } from './feed';
import type { FCIOOptions } from './options';

export function invalidState(message: string): Error {
  return Object.assign(new Error(message), { code: 'ERR_INVALID_STATE' });
}

/** One opened input: moves its cursor, and does the waiting, in either form. */
export class Reading {
  readonly damage: DamageLog;
  readonly cursor: Cursor;
  isOpen: boolean = true;
  timedOut: boolean = false;
  private pending: Promise<unknown> | undefined;
  private latestLoop: object | undefined;

  constructor(
    feed: Feed,
    readonly options: FCIOOptions,
  ) {
    this.damage = new DamageLog(options);
    this.cursor = new Cursor(feed, this.damage, options.buffersize ?? 0);
  }

  /** Moves to the next record and returns its tag: 0 at the end, at a timeout, or once closed. */
  advance(): number {
    return this.cursor.step() || this.advanceToNextBlock();
  }

  /** The same without blocking. `loop` stands for the caller, of which there may be several. */
  async advanceAsync(loop: object, signal: AbortSignal | undefined): Promise<number> {
    for (;;) {
      if (this.pending || loop !== (this.latestLoop ??= loop)) await this.takeTurn(loop);
      signal?.throwIfAborted();
      if (!this.isOpen) return 0;
      const tag = this.cursor.step();
      if (tag !== 0) return tag;
      if (!this.goesOnAfter(await this.holding(this.refillAsync(signal)))) return 0;
    }
  }

  /** The next record if that takes no waiting, and otherwise 0. */
  tryAdvance(loop: object): number {
    return loop === this.latestLoop ? this.cursor.step() : 0;
  }

  seek(n: number): void {
    this.requireIdle();
    const feed = this.seekableFeed();
    this.arrive(feed, n, feed.handle.seek(n));
    this.stopAtEvent(this.advance());
  }

  async seekAsync(n: number, signal: AbortSignal | undefined): Promise<void> {
    await this.takeTurn(this);
    this.requireOpen();
    const feed = this.seekableFeed();
    const resume = this.cursor.suspend();
    const found = abortable(feed.handle, signal, () => feed.handle.seekAsync(n));
    // The addon moves as its promise settles, so the cursor must follow before anyone else has a turn.
    await this.holding(found.finally(() => this.isOpen && resume()).then((result) => this.arrive(feed, n, result)));
    this.stopAtEvent(await this.advanceAsync(this, undefined));
  }

  requireOpen(): void {
    if (!this.isOpen) throw invalidState(`the reader of ${this.cursor.feed.name} is closed`);
  }

  requireIdle(): void {
    this.requireOpen();
    if (this.pending) throw invalidState(`an asynchronous read of ${this.cursor.feed.name} is pending: await it first`);
  }

  close(): void {
    if (!this.isOpen) return;
    const { feed } = this.cursor;
    const unread = this.timedOut && !this.pending ? feed.handle.heldBytes() : 0;
    this.isOpen = false;
    this.cursor.suspend();
    feed.handle.close();
    if (unread > 0) this.damage.report(unfinishedRecord(feed.name, this.cursor.position()[0], unread));
  }

  private advanceToNextBlock(): number {
    while (this.isOpen) {
      this.requireIdle();
      if (!this.goesOnAfter(this.cursor.refill(true))) break;
      const tag = this.cursor.step();
      if (tag !== 0) return tag;
    }
    return 0;
  }

  private goesOnAfter(status: FillStatus): boolean {
    this.timedOut = status === FillStatus.Timeout;
    if (status === FillStatus.End && this.isOpen) this.cursor.reportDamage();
    return status === FillStatus.Records;
  }

  private async refillAsync(signal: AbortSignal | undefined): Promise<FillStatus> {
    const { cursor } = this;
    const { handle } = cursor.feed;
    try {
      // Memory never makes a loop wait, and so would never let the event loop turn.
      if (cursor.feed instanceof MemoryFeed) await setImmediate();
      while (this.isOpen) {
        const held = cursor.refill(false);
        if (held !== FillStatus.Starved) return held;
        const read = await abortable(handle, signal, () => handle.readAsync());
        if (read !== FillStatus.Records) return read;
      }
    } catch (error) {
      if (this.isOpen) throw error;
    }
    return FillStatus.End;
  }

  private holding<T>(work: Promise<T>): Promise<T> {
    const done = work.finally(() => (this.pending = undefined));
    this.pending = done;
    return done;
  }

  // Loops share the record objects. One moves only after the other's body has had the chance to see its record.
  private async takeTurn(loop: object): Promise<void> {
    do {
      await this.pending?.catch(() => undefined);
      await setImmediate();
    } while (this.pending);
    this.latestLoop = loop;
  }

  private seekableFeed(): Feed {
    const { feed } = this.cursor;
    return feed instanceof MemoryFeed ? feed.toSeekable() : feed;
  }

  private arrive(feed: Feed, n: number, result: SeekResult): void {
    if (typeof result === 'number') throw misuse('n', `below the ${result} events of ${feed.name}`, n, RangeError);
    this.cursor.jumpTo(n, result, feed);
  }

  private stopAtEvent(tag: number): void {
    this.requireOpen();
    if (tag === 0) throw invalidState(`${this.cursor.feed.name} was cut during the seek`);
    this.cursor.repeatEvent();
  }
}
