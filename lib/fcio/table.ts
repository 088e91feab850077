// The layout of the table that native/addon/record_table.h writes, in 32-bit words.

export const enum Tag {
  Config = 1,
  Event = 3,
  Status = 4,
  RecEvent = 5,
  SparseEvent = 6,
  EventHeader = 7,
  FSPConfig = 8,
  FSPEvent = 9,
  FSPStatus = 10,

  // What lies between records.
  ProtocolHeader = -1,
  /** Frames of the previous record that came after it had been delivered. */
  LateFrames = -2,
  OrcaHeader = -3,
  OrcaPacketStart = -4,
  /** Other ORCA packets, padding, and the streams that were not asked for. */
  Foreign = -5,
  Lost = -6,
}

export function isEvent(tag: number): boolean {
  return tag === Tag.Event || tag === Tag.SparseEvent || tag === Tag.EventHeader;
}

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
