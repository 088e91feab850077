import { formatCount } from '../../common/format';
import { type FCIOOptions, fcioOpenAsync } from '../../fcio';
import { Refusal } from '../query';
import { Shelf } from '../shelf';
import { Turns } from '../turns';
import { type Glimpse, type Snapshot, Walk } from './snapshot';

export type Test = (glimpse: Glimpse) => boolean;

/** Gives any event of a file. A compressed one cannot seek: it is read on from where it stands, or from its start. */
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
    const kept = this.shelf.get(n);
    if (kept) return kept;
    await this.visit(n, signal, (walk) => {
      this.shelf.put(walk.snapshot());
      return false;
    });
    const found = this.shelf.get(n);
    if (found) return found;
    throw new Refusal(404, `${this.peer} has no event ${formatCount(n)}; events are counted from 0`);
  }

  /** The position of the nearest event after or before `from` that passes `test`. */
  async find(from: number, isForward: boolean, test: Test, signal: AbortSignal): Promise<number | undefined> {
    let found: number | undefined;
    const look = (start: number, end: number): Promise<void> =>
      this.visit(start, signal, (walk) => {
        if (test(walk)) found = walk.io.event_index;
        return isForward ? found === undefined : walk.io.event_index + 1 < end;
      });
    if (isForward) await look(from + 1, Infinity);
    for (let end = from, span = this.canSeek ? 16 : from; !isForward && found === undefined && end > 0; span *= 2) {
      const start = Math.max(0, end - span);
      await look(start, end);
      end = start;
    }
    return found;
  }

  close(): void {
    this.walk?.io.close();
    this.walk = undefined;
  }

  /** Shows `visitor` the events from `start` on, while it returns true. */
  private visit(start: number, signal: AbortSignal, visitor: (walk: Walk) => boolean): Promise<void> {
    return this.turns.take(signal, async () => {
      const walk = await this.standBefore(start, signal);
      try {
        while (walk && (await walk.io.getRecordAsync({ signal }))) {
          if (!walk.note(walk.io.tag)) continue;
          const ahead = start - walk.io.event_index;
          if (ahead <= 0 && !visitor(walk)) return;
          // Stepping back through a compressed file then seldom starts over.
          if (ahead > 0 && !this.canSeek && ahead < Shelf.room(walk.io.bytes.length)) this.shelf.put(walk.snapshot());
        }
      } catch (error) {
        if (!signal.aborted) this.close();
        throw error;
      }
    });
  }

  private async standBefore(n: number, signal: AbortSignal): Promise<Walk | undefined> {
    if (this.walk && !this.canSeek && this.walk.io.event_index >= n) this.close();
    const walk = (this.walk ??= new Walk(await fcioOpenAsync(this.peer, this.options)));
    if (!this.canSeek || walk.io.event_index === n - 1) return walk;
    try {
      // The event before it, so that the walk sees whether an FSPEvent lies between the two.
      await walk.io.seekAsync(Math.max(n - 1, 0), { signal });
    } catch (error) {
      if (error instanceof RangeError) return undefined;
      throw error;
    }
    walk.restart();
    return walk;
  }
}
