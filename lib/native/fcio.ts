// The addon's FCIO reader. It validates a block of records at a time, and describes them in a table (fcio/table.ts).
import type { DaqError } from '../errors';
import type { Cancellable, NativeSource } from './io';

export const enum FillStatus {
  /** The table has entries. From `readAsync`: call `fill` again. */
  Records,
  End,
  Timeout,
  /** More bytes are needed, and reading was not allowed. */
  Starved,
  /** The block is too small; the table's header says how large it must be. */
  WantsBlock,
}

export interface DecoderSettings {
  streamid?: number;
  recover?: boolean;
}

export interface FcioReaderSettings extends DecoderSettings {
  extended: boolean;
  runTimes?: boolean;
  timeout?: number;
}

/** One record and its table. */
export interface DescribedRecord {
  bytes: Uint8Array;
  table: Int32Array;
}

/** The number of events if there are too few; otherwise the Config, Status and FSP records in force at the event. */
export type SeekResult = number | DescribedRecord[];

export interface NativeFcioReader extends Cancellable {
  /** Reads the next records into `block`, which it may overwrite even if it finds none. */
  fill(block: Uint8Array, table: Int32Array, mayRead: boolean): FillStatus;
  /** Reads what a starved `fill` needs. */
  readAsync(): Promise<FillStatus>;
  /** In place of `fill`, for a reader without a source: describes the records that start `bytes`. */
  decode(bytes: Uint8Array, table: Int32Array, isLast: boolean): FillStatus;
  /** The cut after `End`, or the lost range that the table's last entry ends. */
  takeDamage(): DaqError | undefined;
  /** How many bytes have been read that no table has described. */
  heldBytes(): number;
  /** Moves to right before event `n`, if there is one. */
  seek(n: number): SeekResult;
  seekAsync(n: number): Promise<SeekResult>;
  close(): void;
}

/** `type` is the element's name, or `/` at the end of a dict or an array. */
export type PlistVisitor = (key: string, type: string, text: string) => void;

export interface FcioAddon {
  /** Takes the source over. With a name in its place, the reader decodes memory. */
  FcioReader: new (source: NativeSource | string, settings: FcioReaderSettings) => NativeFcioReader;
  isCompressed(bytes: Uint8Array): boolean;
  visitOrcaHeader(packet: Uint8Array, visit: PlistVisitor): void;
}
