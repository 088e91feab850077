// The layout of the table that native/addon/record_table.h writes, in 32-bit words.

export { isEvent, Tag } from './tag';

export const enum Header {
  UsedWords,
  WantedBlockBytes,
  // Doubles.
  BlockOffset = 2,
  SkippedBefore = 4,
  Words = 8,
}

/** Offsets of frames count bytes from the record's start, and a frame's size follows its offset. */
export const enum Entry {
  Tag,
  Words,
  Start,
  Size,
  /** The id in the ORCA packet, or 0. */
  Stream,
  /** Bytes skipped since the block's start, this record included. */
  Skipped,
  /** Of a Status, its status. */
  Type,
  Pulser,
  Eventnumber,
  /** Of an entry with a negative tag, the words of the ORCA packet that starts with it, or 0. */
  TraceCount,
  Timeoffset,
  Timestamp = 12,
  Deadregion = 14,
  ListOffset = 16,
  RowsOffset,
  /** Of a Status, the size of a card. */
  RowStride,
  /** 0 if not tracked, and 1 if all traces share theirs. */
  DeadTimeCount,
  FpgaTime,
  UnixTime = 22,
  /** That many dead times; then the other frames, or a Config's values. */
  Details = 24,
}

/** The 64-bit values of one dead time. */
export const enum DeadTime {
  Interval,
  Dead,
  Run,
  Values,
}

/** A trace of an event that is made of the earlier ORCA packets. Its `ListOffset` is 0; its list follows the dead times. */
export function earlierTraceAt(table: Int32Array, at: number, i: number): number {
  return table[at + Entry.Details + 2 * DeadTime.Values * table[at + Entry.DeadTimeCount] + i];
}
