import { markAsUntransferable } from 'node:worker_threads';
import { OpenSource } from '../../io/source';
import { native } from '../../native';
import { FillStatus, type NativeFcioReader } from '../../native/fcio';
import type { Block } from '../block';
import { Header } from '../table';
import type { FCIOOptions } from './options';

export const DEFAULT_BLOCK_BYTES = 256 * 1024;

const CREEPING_BYTES = 16 * 2 ** 20;
// Pages that are never used cost nothing.
const ROOM_FOR_UNKNOWN_FRAMES = 192 * 2 ** 20;

/** Where a reader's blocks of records come from. */
export interface Feed {
  readonly name: string;
  readonly handle: NativeFcioReader;
  /** `offset` is where the records so far have ended. Never `WantsBlock`. */
  fill(block: Block, offset: number, mayRead: boolean): FillStatus;
}

/** Reads a peer into memory that JavaScript owns. */
export class SourceFeed implements Feed {
  readonly name: string;
  readonly handle: NativeFcioReader;
  private blockBytes: number;

  constructor(source: OpenSource, options: FCIOOptions) {
    const { streamid, recover, runTimes, extended = true } = options;
    this.name = source.identity.name;
    this.handle = new native.FcioReader(source.handle, {
      streamid,
      recover,
      extended,
      runTimes,
      timeout: source.timeout,
    });
    const { size = Infinity } = source.identity;
    this.blockBytes = options.buffersize || Math.min(size + 1, DEFAULT_BLOCK_BYTES);
  }

  fill(block: Block, _offset: number, mayRead: boolean): FillStatus {
    for (let growths = 0; ; growths++) {
      if (block.bytes.length < this.blockBytes) block.setBytes(allocate(this.blockBytes));
      const status = this.handle.fill(block.bytes, block.table, mayRead);
      if (status !== FillStatus.WantsBlock) return status;
      // Outgrown blocks stay until they are collected, so a record that asks again and again gets room for its worst.
      const wanted = block.table[Header.WantedBlockBytes];
      const isCreeping = growths > 0 && wanted > CREEPING_BYTES;
      this.blockBytes = Math.max(Math.ceil(1.25 * wanted), isCreeping ? ROOM_FOR_UNKNOWN_FRAMES : 0);
    }
  }
}

function allocate(size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  markAsUntransferable(bytes.buffer);
  return bytes;
}

// The table's offsets have 32 bits.
const LONGEST_PIECE = 2 ** 30;

/** Describes the records in the user's memory where they are. */
export class MemoryFeed implements Feed {
  readonly name: string = '<memory>';
  readonly handle: NativeFcioReader;
  private size: number;
  private start: number = 0;

  constructor(
    private memory: Uint8Array,
    private readonly options: FCIOOptions,
  ) {
    const { streamid, recover, runTimes, extended = true } = options;
    this.handle = new native.FcioReader(this.name, { streamid, recover, extended, runTimes });
    this.size = memory.length;
  }

  /** Goes on in other memory, whose first byte counts as `offset`. */
  replace(memory: Uint8Array, offset: number): void {
    this.memory = memory;
    this.size = memory.length;
    this.start = offset;
  }

  /** A feed that can seek, over a copy of the memory. */
  toSeekable(): SourceFeed {
    if (this.start > 0) throw new TypeError('seek needs the whole stream, and cannot follow set_mem_field');
    return new SourceFeed(OpenSource.open(this.memory), this.options);
  }

  fill(block: Block, offset: number): FillStatus {
    if (this.memory.length < this.size)
      throw new TypeError('the memory that is being read has been transferred or cut');
    const from = offset - this.start;
    const to = Math.min(from + LONGEST_PIECE, this.size);
    block.setBytes(this.memory.subarray(from, to));
    return this.handle.decode(block.bytes, block.table, to === this.size);
  }
}
