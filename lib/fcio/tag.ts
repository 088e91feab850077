/** What an entry is. Records have their positive tag from the file; what lies between records has a negative one. */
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

/** Whether `tag` is that of an Event, a SparseEvent or an EventHeader. */
export function isEvent(tag: number): boolean {
  return tag === Tag.Event || tag === Tag.SparseEvent || tag === Tag.EventHeader;
}
