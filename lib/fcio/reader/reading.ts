import { setImmediate } from 'node:timers/promises';
import { abortable } from '../../common/abort';
import { misuse } from '../../common/arguments';
import { DamageLog, unfinishedRecord } from '../../common/damage';
import { FillStatus } from '../../native/blocks';
import type { SeekResult } from '../../native/fcio';
import { Cursor } from './cursor';
import { type Feed, SourceFeed } from './feed';
import { Level, log, logRecords } from './log';
import type { FCIOOptions } from './options';

export function invalidState(message: string): Error {
  return Object.assign(new Error(message), { code: 'ERR_INVALID_STATE' });
}

/** One open input. It moves the cursor, and fetches the next block either synchronously or asynchronously. */
export class Reading {
  readonly damage: DamageLog;
  readonly cursor: Cursor;
  readonly reuse: boolean;
  isOpen: boolean = true;
  timedOut: boolean = false;
  private pending: Promise<unknown> | undefined;
  private latestLoop: object | undefined;

  constructor(
    feed: Feed,
    readonly options: FCIOOptions,
  ) {
    this.damage = new DamageLog(options, (error) => log(options, Level.Warning, error.message));
    this.cursor = new Cursor(feed, this.damage);
    this.reuse = options.reuse ?? false;
    log(options, Level.Info, `${feed.name}: opened`);
  }

  /** Moves to the next record and returns its tag: 0 at the end, at a timeout, or once closed. */
  advance(): number {
    return this.cursor.step() || this.advanceToNextBlock();
  }

  /** `advance` without blocking. `loop` identifies the caller, since several loops may read from one reader. */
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
    const feed = this.cursor.feed.forSeeking();
    try {
      this.arrive(feed, n, feed.handle.seek(n));
    } finally {
      this.endSeek(feed);
    }
    this.stopAtEvent(this.advance());
  }

  async seekAsync(n: number, signal: AbortSignal | undefined): Promise<void> {
    await this.takeTurn(this);
    this.requireOpen();
    const feed = this.cursor.feed.forSeeking();
    const resume = this.cursor.suspend();
    const found = abortable(feed.handle, signal, () => feed.handle.seekAsync(n));
    // The addon's reader has moved once its promise settles. The cursor must follow at once, before any other code can
    // read.
    const arrived = found.finally(() => this.isOpen && resume()).then((result) => this.arrive(feed, n, result));
    await this.holding(arrived.finally(() => this.endSeek(feed)));
    this.stopAtEvent(await this.advanceAsync(this, undefined));
  }

  /** For a loop that has been left early: the reader may never be used again, and should then be collectable. */
  pause(): void {
    if (this.isOpen && !this.pending) this.cursor.feed.pause();
  }

  setTimeout(ms: number): void {
    this.requireIdle();
    if (this.cursor.feed instanceof SourceFeed) this.cursor.feed.setTimeout(ms);
    this.options.timeout = ms;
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
    const unread = this.timedOut && !this.pending && !this.isReleased() ? feed.handle.heldBytes() : 0;
    this.isOpen = false;
    this.cursor.suspend();
    feed.close();
    log(this.options, Level.Info, `${feed.name}: closed`);
    if (unread > 0) this.damage.report(unfinishedRecord(feed.name, this.cursor.position()[0], unread));
  }

  private advanceToNextBlock(): number {
    while (this.isOpen) {
      this.requireIdle();
      if (!this.goesOnAfter(this.refill(true))) break;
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

  private refill(mayWait: boolean): FillStatus {
    const { cursor, options } = this;
    const wasReleased = this.isReleased();
    try {
      const status = cursor.refill(mayWait);
      if (status === FillStatus.Records) logRecords(options, cursor.feed.name, cursor.block);
      else if (status === FillStatus.Timeout) log(options, Level.Info, `${cursor.feed.name}: timed out`);
      else if (status === FillStatus.End) log(options, Level.Info, `${cursor.feed.name}: end of input`);
      return status;
    } catch (error) {
      log(options, Level.Error, (error as Error).message);
      throw error;
    } finally {
      if (!wasReleased && this.isReleased()) this.cursor.leaveBlocks();
    }
  }

  private isReleased(): boolean {
    return this.cursor.feed instanceof SourceFeed && this.cursor.feed.isReleased;
  }

  private async refillAsync(signal: AbortSignal | undefined): Promise<FillStatus> {
    try {
      while (this.isOpen) {
        const status = this.refill(false);
        if (status !== FillStatus.Starved) return status;
        await this.cursor.feed.wait(signal);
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

  // Several asynchronous loops on one reader share its current record. A loop therefore advances only after the
  // previous loop's body has had the chance to see its record.
  private async takeTurn(loop: object): Promise<void> {
    do {
      await this.pending?.catch(() => undefined);
      await setImmediate();
    } while (this.pending);
    this.latestLoop = loop;
  }

  // A seek in memory has a feed of its own, which holds a copy of that memory.
  private endSeek(feed: Feed): void {
    if (feed !== this.cursor.feed || !this.isOpen) feed.close();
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
