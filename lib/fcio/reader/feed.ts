import { markAsUntransferable } from 'node:worker_threads';
import { OpenSource } from '../../common/source';
import { native } from '../../native';
import { FillStatus, type NativeFcioReader } from '../../native/fcio';
import type { Block } from '../block';
import { Header } from '../table';
import type { FCIOOptions } from './options';

export const DEFAULT_BLOCK_BYTES = 256 * 1024;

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
    const { streamid, recover, extended = true } = options;
    this.name = source.identity.name;
    this.handle = new native.FcioReader(source.handle, { streamid, recover, extended, timeout: source.timeout });
    this.blockBytes = options.buffersize || DEFAULT_BLOCK_BYTES;
  }

  fill(block: Block, _offset: number, mayRead: boolean): FillStatus {
    if (block.bytes.length < this.blockBytes) block.setBytes(allocate(this.blockBytes));
    const status = this.handle.fill(block.bytes, block.table, mayRead);
    if (status !== FillStatus.WantsBlock) return status;
    // Some room to spare, so that records which grow little by little do not each take a new block.
    this.blockBytes = Math.ceil(block.table[Header.WantedBlockBytes] * 1.125);
    return this.fill(block, _offset, mayRead);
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
    const { streamid, recover, extended = true } = options;
    this.handle = new native.FcioReader(this.name, { streamid, recover, extended });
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
