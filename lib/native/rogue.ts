// The addon's reader of Rogue records.
import type { BlockReaderSettings, NativeBlockReader } from './blocks';
import type { NativeSource } from './io';

export const enum Role {
  Unwanted,
  Data,
  Config,
}

/** The doubles that start a block's table. The counts are those of data records. */
export const enum Summary {
  OffsetBefore,
  CountBefore,
  Offset,
  Count,
  /** During `passTo`: whether `resume` can come back to `Offset`. */
  IsResumable,
  /** The size of a record's header in the file, which is smaller in the legacy format. */
  HeaderBytes,
  Length,
}

/** The 32-bit words that follow in the table for each record, or for each sub-record of a batch. */
export const enum RogueEntry {
  Size,
  /** The flags in the low 16 bits, then the error, then the channel. */
  Marks,
  /** Where the payload starts in the block. */
  Start,
  /** The data records since the block's start, this one included. It is 0 for a config record. */
  Count,
  PartStart,
  PartSize,
  /** A byte each for tdest, fUser, lUser and width. */
  PartMarks,
  Words,
}

export interface RogueReaderSettings extends BlockReaderSettings {
  /** A `Role` for each of the 256 channels. */
  roles: Uint8Array;
  batched: boolean | 'v1' | 'v2' | 'inverted';
  recover: boolean;
  /** Whether the timeout also holds at the end of a file, which may then grow. */
  follows: boolean;
}

export interface NativeRogueReader extends NativeBlockReader {
  /** Goes on at a record's start in a plain file, with `count` data records before it. */
  resume(offset: number, count: number): void;
  /** Lists config records alone, up to the data record that has `count` before it. */
  passTo(count: number): void;
  isStream(): boolean;
  /** After a timeout: the bytes that have come and given no record yet. */
  unfinished(): { offset: number; bytes: number };
}

export interface RogueAddon {
  /** Takes the source over. */
  RogueReader: new (source: NativeSource, settings: RogueReaderSettings) => NativeRogueReader;
  /** `first`, and the files that follow it in a split run. */
  listSegments(first: string): string[];
}
