import { setTimeout } from 'node:timers/promises';
import { formatCount } from '../../common/format';
import { DaqError, type FCIOOptions } from '../../fcio';
import { Entries } from '../../fcio/entries';
import { Refusal } from '../query';
import { Shelf } from '../shelf';
import { Turns } from '../turns';
import { EventPile, POLL_MS } from './pile';
import { type Glimpse, type Snapshot, Walk } from './snapshot';

export type Test = (glimpse: Glimpse) => boolean;

/** The positions from `start` up to but without `end`. */
export type Stretch = [start: number, end: number];

/** Gives any event of a file. If the file cannot seek, it is read on from where it stands, or again from its start. */
export class EventFile {
  private readonly turns: Turns = new Turns();
  private readonly shelf: Shelf<Snapshot> = new Shelf();
  private walk: Walk | undefined;

  constructor(
    private readonly peer: string,
    private readonly canSeek: boolean,
    private readonly options: FCIOOptions,
  ) {}

  async at(n: number, signal: AbortSignal): Promise<Snapshot> {
    if (!this.shelf.get(n)) await this.visit(n, signal, (walk) => (this.shelf.put(walk.snapshot()), false));
    const found = this.shelf.get(n);
    if (found) return found;
    throw new Refusal(404, `${this.peer} has no event ${formatCount(n)}; events are counted from 0`);
  }

  /** Where to look for the nearest event after or before `from`, in order. Backwards, each stretch is twice as long. */
  *stretchesFrom(from: number, isForward: boolean): Generator<Stretch> {
    if (isForward) return yield [from + 1, Infinity];
    for (let end = from, length = this.canSeek ? 16 : from; end > 0; end -= length, length *= 2) {
      yield [Math.max(0, end - length), end];
    }
  }

  /** The position of the nearest event after or before `from` that passes `test`. */
  async find(from: number, isForward: boolean, test: Test, signal: AbortSignal): Promise<number | undefined> {
    let found: number | undefined;
    for (const [start, end] of this.stretchesFrom(from, isForward)) {
      await this.visit(start, signal, (walk) => {
        if (test(walk)) found = walk.index;
        return isForward ? found === undefined : walk.index + 1 < end;
      });
      if (found !== undefined) break;
    }
    return found;
  }

  /**
   * The events of a stretch that pass `test`, which must all be of one setup. Each pile is valid until the next. At the
   * end of the file it waits for more until `isOver`.
   */
  async *piles(
    [start, end]: Stretch,
    test: Test,
    signal: AbortSignal,
    isOver = (): boolean => true,
  ): AsyncGenerator<EventPile> {
    const pile = new EventPile();
    const take = (walk: Walk): boolean => {
      if (test(walk)) pile.add(walk);
      return (start = walk.index + 1) < end && !pile.isFull;
    };
    for (let isLast = false; !isLast && start < end; pile.clear()) {
      isLast = isOver();
      await this.visit(start, signal, take).catch((error: unknown) => {
        // The reading of the whole source stops at the same damage, and reports it.
        if (!(error instanceof DaqError)) throw error;
        end = start;
      });
      if (pile.positions.length > 0) yield pile;
      if (pile.isFull) isLast = false;
      else if (!isLast) await setTimeout(POLL_MS, undefined, { signal });
    }
  }

  close(): void {
    this.walk?.entries.close();
    this.walk = undefined;
  }

  /** Shows `visitor` the events from `start` on, while it returns true. */
  private visit(start: number, signal: AbortSignal, visitor: (walk: Walk) => boolean): Promise<void> {
    return this.turns.take(signal, async () => {
      const walk = await this.standBefore(start, signal);
      if (!walk) return;
      const { entries } = walk;
      try {
        for (let tag; (tag = entries.nextHeld() || (await entries.nextAsync(signal))) !== 0;) {
          if (!walk.note(tag)) continue;
          const ahead = start - walk.index;
          if (ahead <= 0 && !visitor(walk)) return;
          // With the last events before `start` kept, stepping back through such a file seldom starts over.
          if (ahead > 0 && !this.canSeek && ahead < Shelf.room(entries.size)) this.shelf.put(walk.snapshot());
        }
      } catch (error) {
        if (!signal.aborted) this.close();
        throw error;
      }
    });
  }

  /** A walk whose next event is at or before `n`, unless the file has fewer events. */
  private async standBefore(n: number, signal: AbortSignal): Promise<Walk | undefined> {
    if (this.walk && !this.canSeek && this.walk.index >= n) this.close();
    const walk = (this.walk ??= new Walk(new Entries(this.peer, this.options)));
    if (!this.canSeek || walk.index === n - 1) return walk;
    try {
      // It seeks to the event before, so that the walk sees whether an FSPEvent lies between the two.
      await walk.entries.io.seekAsync(Math.max(n - 1, 0), { signal });
    } catch (error) {
      if (error instanceof RangeError) return undefined;
      throw error;
    }
    walk.noteSeek();
    return walk;
  }
}
