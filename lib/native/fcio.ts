// The addon's FCIO reader. It validates a block of records at a time, and describes them in a table: a `Header`, and
// then an `Entry` for each record. native/addon/record_table.h writes that table.
import type { BlockReaderSettings, FillStatus, NativeBlockReader } from './blocks';
import type { NativeSource } from './io';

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

/** The doubles that start a table. All places in a table count 32-bit words. */
export const enum Header {
  BlockOffset = 0,
  SkippedBefore = 2,
  Words = 4,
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

export interface DecoderSettings {
  streamid?: number;
  recover?: boolean;
}

export interface FcioReaderSettings extends DecoderSettings, BlockReaderSettings {
  extended: boolean;
  runTimes?: boolean;
}

/** One record and its table. */
export interface DescribedRecord {
  bytes: Uint8Array;
  table: Int32Array;
}

/** The number of events if there are too few; otherwise the Config, Status and FSP records in force at the event. */
export type SeekResult = number | DescribedRecord[];

export interface NativeFcioReader extends NativeBlockReader {
  /** In place of `next`, for a reader without a source: describes the records that start `bytes`. */
  describe(bytes: Uint8Array, report: Float64Array, isLast: boolean): FillStatus;
  /** How many bytes have been read that no table has described. */
  heldBytes(): number;
  setTimeout(ms: number | undefined): void;
  /** Moves to right before event `n`, if there is one. */
  seek(n: number): SeekResult;
  seekAsync(n: number): Promise<SeekResult>;
  /** Closes the source and frees all buffers, but keeps the reader's place. */
  detach(): void;
  /** After `detach`: takes over the same input, opened anew. */
  attach(source: NativeSource): void;
}

/** `type` is the element's name, or `/` at the end of a dict or an array. */
export type PlistVisitor = (key: string, type: string, text: string) => void;

export interface FcioAddon {
  /** Takes the source over. With a name in its place, the reader decodes memory. */
  FcioReader: new (source: NativeSource | string, settings: FcioReaderSettings) => NativeFcioReader;
  isCompressed(bytes: Uint8Array): boolean;
  visitOrcaHeader(packet: Uint8Array, visit: PlistVisitor): void;
}
