// The addon's scanner of Rogue payloads.
import type { DaqError } from '../errors';
import type { Cancellable, NativeSource } from './io';

export interface FrameScannerSettings {
  /** The channels whose records become rows. */
  rowChannels: Uint8Array;
  /** The channels whose records get a `MayBeConfig` note, unless they are empty. */
  notedChannels: Uint8Array;
  batched: boolean | 'v1' | 'v2' | 'inverted';
  recover: boolean;
  /** A payload fits if it has `fixedBytes` plus any multiple of `stepBytes`, which may be 0. */
  fixedBytes: number;
  stepBytes: number;
  threads: number;
  /** How much of a plain file a thread reads at a time, or 0 for the default. */
  stretchBytes: number;
  timeout: number | undefined;
}

/** Why a record has a note. `Note::Kind` in native/scan/frames/rows.h has the same order. */
export const enum NoteKind {
  MayBeConfig,
  /** The payload does not fit the layout, and gave no row. */
  Misfit,
  /** The record is no batch, and the scan must fail. */
  BadBatch,
  /** The record is no batch, and the scan may go on. */
  LostBatch,
}

/** The values that `FrameChunk.notes` has for each note. */
export const enum Note {
  Kind,
  RowsBefore,
  Offset,
  Channel,
  Size,
  Values,
}

/** What one step of the scanner has read. It may have no rows. */
export interface FrameChunk {
  rows: number;
  /** The sum of the rows' sizes. */
  payloadBytes: number;
  notes: Float64Array | undefined;
  /** What was lost before the rows. */
  damage: DaqError[];
  /** Where the next record starts. */
  offset: number;
  /** The size of a record's header in this input. */
  headerBytes: number;
  /** Only after a timeout: the bytes from `offset` on that have come and given no record. */
  unfinishedBytes?: number;
}

/** The calls that copy refer to the latest chunk. Their target must have exactly the size for all its rows. */
export interface NativeFrameScanner extends Cancellable {
  /** Gives undefined after the last chunk. */
  next(): FrameChunk | undefined;
  nextAsync(): Promise<FrameChunk | undefined>;
  /** Whether `next` will return without reading. */
  isNextReady(): boolean;
  /** `bytes` is 0 for the `[]` field. `swappedBytes` is the size of a big-endian number, or 0. */
  copyField(
    target: ArrayBufferView,
    bytesBefore: number,
    bytes: number,
    isAfterRest: boolean,
    swappedBytes: number,
  ): void;
  copyHeader(target: ArrayBufferView, name: string): void;
  /** A copy of the payload of a note's record, unless that is too large to be config. */
  notedPayload(index: number): Buffer | undefined;
  /** Asks for no more `MayBeConfig` notes on a channel. Some that have been made ahead may still come. */
  stopNoting(channel: number): void;
  close(): void;
}

export interface FramesAddon {
  /** Takes the source over. */
  FrameScanner: new (source: NativeSource, settings: FrameScannerSettings) => NativeFrameScanner;
}
