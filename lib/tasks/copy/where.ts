import { type Entries, type LatestRecords } from '../../fcio/entries';
import { isEvent, Tag } from '../../fcio/tag';
import type { Event } from '../../fcio/records/event';
import type { Batch } from '../../fcio/scan/file-scan';
import type { Scan } from '../../fcio/scan/scan';
import { DeadWindows } from './dead-windows';

/**
 * Applies `where` to one input. A scan reads the input a second time, ahead of the copy, and gives the positions of the
 * events that have a matching trace.
 */
export class WhereFilter {
  hasDropped: boolean = false;
  /** Whether the kept events report all dead time between the first and the last of them. */
  keepsDeadTime: boolean = true;
  private readonly batches: AsyncIterator<Batch, void>;
  private positions: ArrayLike<number> = [];
  private at: number = 0;
  private isScanned: boolean = false;
  private readonly streams: Map<LatestRecords, { keptEvent: boolean; windows: DeadWindows }> = new Map();

  constructor(
    private readonly scan: Scan,
    private readonly entries: Entries,
  ) {
    this.batches = scan[Symbol.asyncIterator]();
  }

  /** Call it for each record, before `keeps`. If it returns a promise, the caller must await that. */
  catchUp(tag: number): Promise<void> | undefined {
    if (tag === Tag.Config) this.streams.set(this.entries.stream, { keptEvent: false, windows: new DeadWindows() });
    return this.knows(this.positionOf(tag)) ? undefined : this.scanTo(this.positionOf(tag));
  }

  /** An FSPEvent goes with the event after it, and a RecEvent with the event of its number. All else is kept. */
  keeps(tag: number): boolean {
    const { stream } = this.entries;
    const state = this.streams.get(stream);
    const matches = this.positions[this.at] === this.positionOf(tag);
    if (isEvent(tag)) {
      if (state) state.keptEvent = matches;
      this.hasDropped ||= !matches;
      return matches;
    }
    if (tag === Tag.RecEvent && stream.recevent?.eventnumber === stream.event?.eventnumber) return !!state?.keptEvent;
    return matches || (tag !== Tag.FSPEvent && tag !== Tag.RecEvent);
  }

  /** The `deadregion` that a kept event needs, or undefined if its own is right. */
  regionFor(event: Event): Int32Array | undefined {
    const { stream } = this.entries;
    // After a seek, the Config in force has not come as a record.
    const state = this.streams.get(stream) ?? { keptEvent: true, windows: new DeadWindows() };
    this.streams.set(stream, state);
    const region = state.windows.regionFor(event);
    this.keepsDeadTime &&= state.windows.isExact;
    return region;
  }

  close(): void {
    this.scan.close();
  }

  private positionOf(tag: number): number {
    return this.entries.events - Number(isEvent(tag));
  }

  private knows(position: number): boolean {
    while (this.positions[this.at] < position) this.at++;
    return this.isScanned || this.at < this.positions.length;
  }

  private async scanTo(position: number): Promise<void> {
    while (!this.knows(position)) {
      const { value: batch } = await this.batches.next();
      this.isScanned = !batch;
      this.positions = batch ? batch.columns.event_index : [];
      this.at = 0;
    }
  }
}
