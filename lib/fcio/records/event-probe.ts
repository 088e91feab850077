import { DeadTime, earlierTraceAt, Entry } from '../table';
import type { EventBase } from './event-base';
import { Tag } from '../tag';

/** The arrays of 32-bit integers in an event's header. */
export const enum TimeArray {
  Timeoffset = Entry.Timeoffset,
  Timestamp = Entry.Timestamp,
  Deadregion = Entry.Deadregion,
}

const HIGH = 2 ** 32;

/**
 * Reads an event's numbers without making an array or a bigint, for tasks that visit every trace of every event.
 * After `load` it is valid for as long as the event is. `i` counts the event's traces from 0, and is not checked.
 * Times are nanoseconds as doubles, rounded once.
 */
export class EventProbe {
  /** The memory that holds the event. `samplesAt` counts from its start. */
  bytes: Uint8Array = new Uint8Array();
  private view: DataView = new DataView(new ArrayBuffer(0));
  private table: Int32Array = new Int32Array();
  private at: number = 0;

  /** Takes an event, or a RecEvent, which has times and no rows. */
  load(event: EventBase): this {
    const { block, at } = event;
    const { bytes } = block;
    if (bytes !== this.bytes) this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.bytes = bytes;
    this.table = block.table;
    this.at = at;
    return this;
  }

  get tag(): number {
    return this.table[this.at + Entry.Tag];
  }

  get type(): number {
    return this.table[this.at + Entry.Type];
  }

  get traceCount(): number {
    return this.table[this.at + Entry.TraceCount];
  }

  get fpgaTime(): number {
    return this.timeAt(this.at + Entry.FpgaTime);
  }

  get unixTime(): number {
    return this.timeAt(this.at + Entry.UnixTime);
  }

  /** Whether all traces have the same run time and dead time. */
  get sharesTimes(): boolean {
    return this.table[this.at + Entry.DeadTimeCount] === 1;
  }

  /** Copies `count` stored values to `into` from `first` on, with zeros for missing ones. Returns whether none was. */
  copyArray(array: TimeArray, into: Float64Array, first: number, count: number): boolean {
    const { table, at, view } = this;
    const start = table[at + Entry.Start] + table[at + array];
    const stored = table[at + array + 1] >> 2;
    for (let i = 0; i < count; i++) into[first + i] = i < stored ? view.getInt32(start + 4 * i, true) : 0;
    return stored >= count;
  }

  /** The trace's index in the Config. */
  traceAt(i: number): number {
    const { table, at } = this;
    if (table[at + Entry.Tag] === Tag.Event) return i;
    if (table[at + Entry.ListOffset] === 0) return earlierTraceAt(table, at, i);
    return this.view.getUint16(table[at + Entry.Start] + table[at + Entry.ListOffset] + 2 * i, true);
  }

  /** Where in `bytes` the trace's samples start. */
  samplesAt(i: number): number {
    const { table, at } = this;
    return table[at + Entry.Start] + table[at + Entry.RowsOffset] + i * table[at + Entry.RowStride] + 4;
  }

  storedBaseline(i: number): number {
    return this.view.getUint16(this.samplesAt(i) - 4, true);
  }

  storedEnergy(i: number): number {
    return this.view.getUint16(this.samplesAt(i) - 2, true);
  }

  deadTime(i: number): number {
    return this.timeAt(this.timesOf(i) + 2 * DeadTime.Dead);
  }

  runTime(i: number): number {
    return this.timeAt(this.timesOf(i) + 2 * DeadTime.Run);
  }

  /** Copies the trace's dead interval, a 64-bit integer, to the first two words of `into`. */
  copyDeadInterval(i: number, into: Int32Array): void {
    const word = this.timesOf(i) + 2 * DeadTime.Interval;
    into[0] = this.table[word];
    into[1] = this.table[word + 1];
  }

  /** The event's time minus a 64-bit time, whose two words start at `origins[word]`. */
  timeSince(origins: Int32Array, word: number): number {
    const { table } = this;
    const now = this.at + Entry.FpgaTime;
    return (table[now + 1] - origins[word + 1]) * HIGH + ((table[now] >>> 0) - (origins[word] >>> 0));
  }

  /** `timeSince` minus the trace's dead time. */
  liveTimeSince(origins: Int32Array, word: number, i: number): number {
    const { table } = this;
    const now = this.at + Entry.FpgaTime;
    const dead = this.timesOf(i) + 2 * DeadTime.Dead;
    const high = table[now + 1] - origins[word + 1] - table[dead + 1];
    return high * HIGH + ((table[now] >>> 0) - (origins[word] >>> 0) - (table[dead] >>> 0));
  }

  private timesOf(i: number): number {
    const { table, at } = this;
    return at + Entry.Details + (table[at + Entry.DeadTimeCount] > 1 ? 2 * DeadTime.Values * i : 0);
  }

  private timeAt(word: number): number {
    return this.table[word + 1] * HIGH + (this.table[word] >>> 0);
  }
}
