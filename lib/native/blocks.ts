// What the addon's FCIO reader and Rogue reader share. native/addon/read_ahead.h explains how they fill blocks.
import type { DaqError } from '../errors';
import type { Cancellable } from './io';

export const enum FillStatus {
  /** The reader has moved on. A Rogue reader may have passed only records that were not asked for. */
  Records,
  End,
  Timeout,
  /** No block is ready, and waiting was not allowed. */
  Starved,
  /** The reader cannot go on before it has been offered a block. */
  WantsBlock,
  /** Of a Rogue reader: the record of `passTo` is the next one after those in the table. */
  Arrived,
}

/** The doubles that `next` writes. */
export const enum BlockReport {
  /** Where in `blocks` the filled block is, or -1 if no record was listed. */
  Slot,
  /** The part of that block which the table describes. */
  Start,
  Size,
  TableBytes,
  /** A bit for each slot whose block the reader still uses. */
  HeldSlots,
  /** How many blocks should be offered now, and their size. */
  WantedBlocks,
  WantedBytes,
  Length,
}

export interface BlockReaderSettings {
  timeout?: number;
  /** The size of a read. By default it suits the processor's cache. */
  blockBytes?: number;
  /** With 1 nothing is read ahead. */
  threads?: number;
}

export interface NativeBlockReader extends Cancellable {
  /**
   * Moves to the next filled block, and writes a `BlockReport`. `blocks` must be the same array in each call. Other
   * threads write to the blocks in it, so the addon keeps it from being collected until `pause` or `close`.
   */
  next(blocks: readonly (Uint8Array | undefined)[], report: Float64Array, mayWait: boolean): FillStatus;
  /** Hands over the empty block that has been put at `blocks[slot]`. */
  offer(slot: number): void;
  /** Call this after `next` has returned `Starved`. It resolves once `next` has records, or needs an empty block. */
  prepareAsync(): Promise<void>;
  /** Copies the table that describes the current block. */
  copyTable(into: ArrayBufferView): void;
  /** What was lost after the current block's records. */
  takeDamage(): DaqError[];
  /** Ends the threads that read ahead, until the next call of `next`. What they have read is kept. */
  pause(): void;
  close(): void;
}
