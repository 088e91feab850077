// The addon's reader of Rogue records.
import type { DaqError } from '../errors';
import type { Cancellable, NativeSource } from './io';

export const Role = { unwanted: 0, data: 1, config: 2 } as const;

export const ListStatus = {
  /** The reader has moved on, or has damage to tell. The table may still be empty. */
  progress: 0,
  end: 1,
  timeout: 2,
  /** No whole record is held, and reading was not allowed. */
  starved: 3,
  /** The table's summary says how large the block and the table have to be. */
  wantsRoom: 4,
  /** The record of `passTo` is the next one after those in the table. */
  arrived: 5,
} as const;
export type ListStatus = (typeof ListStatus)[keyof typeof ListStatus];

export interface RogueReaderSettings {
  /** A `Role` for each of the 256 channels. */
  roles: Uint8Array;
  batched: boolean | 'v1' | 'v2' | 'inverted';
  recover: boolean;
  timeout: number | undefined;
  /** Whether the timeout also holds at the end of a file, which may then grow. */
  follows: boolean;
}

export interface NativeRogueReader extends Cancellable {
  /** Puts whole records into `block` and lists them in `table`, whose layout lib/rogue/file/block.ts has. */
  list(block: Uint8Array, table: Uint32Array, mayRead: boolean): ListStatus;
  /** Reads on another thread, after `starved`. */
  readAsync(): Promise<void>;
  /** What was lost after the records listed so far. */
  takeDamage(): DaqError[];
  /** Goes on at a record's start in a plain file, with `count` data records before it. */
  resume(offset: number, count: number): void;
  /** Lists config records alone, up to the data record that has `count` before it. */
  passTo(count: number): void;
  /** Whether `resume` can come back to where the reader is. */
  isResumable(): boolean;
  isStream(): boolean;
  /** After a timeout: the bytes that have come and given no record yet. */
  unfinished(): { offset: number; bytes: number };
  close(): void;
}

export interface RogueAddon {
  /** Takes the source over. */
  RogueReader: new (source: NativeSource, settings: RogueReaderSettings) => NativeRogueReader;
  /** `first`, and the files that follow it in a split run. */
  listSegments(first: string): string[];
}
