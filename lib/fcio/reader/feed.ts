import { setImmediate } from 'node:timers/promises';
import { allocate, BlockSupply } from '../../common/blocks';
import { DaqError } from '../../errors';
import { OpenSource } from '../../io/source';
import { native } from '../../native';
import { BlockReport, FillStatus } from '../../native/blocks';
import type { FcioReaderSettings, NativeFcioReader } from '../../native/fcio';
import { Block } from '../block';
import type { FCIOOptions } from './options';
import { type Origin, originOf } from './origin';

/** A source of blocks, each of which holds records and the table that describes them. */
export abstract class Feed {
  /** The records of the latest `fill` that gave `Records`. */
  block: Block = Block.EMPTY;
  private readonly spareTables: ArrayBufferLike[] = [];

  constructor(
    readonly name: string,
    readonly handle: NativeFcioReader,
    protected readonly options: FCIOOptions,
  ) {}

  /** `offset` is where the records so far have ended. After `Starved`, await `wait()`. Never gives `WantsBlock`. */
  abstract fill(offset: number, mayWait: boolean): FillStatus;

  abstract wait(signal: AbortSignal | undefined): Promise<void>;

  /** A feed whose handle can seek: this one, or a new one that the caller must close or go on with. */
  abstract forSeeking(): SourceFeed;

  /** The truncated end after `End`, or the lost range that the block's last entry ends. */
  takeDamage(): DaqError | undefined {
    return this.handle.takeDamage()[0];
  }

  /** With `reuse`: takes back a block, which will be overwritten. */
  recycle(block: Block): void {
    this.spareTables.push(block.table.buffer);
  }

  /** Stops reading ahead, until the next `fill`. */
  pause(): void {}

  close(): void {
    this.handle.close();
    this.dropMemory();
  }

  protected dropMemory(): void {
    this.block = Block.EMPTY;
    this.spareTables.length = 0;
  }

  /** Makes `block` of `bytes` and the table that the addon has for them. */
  protected adopt(bytes: Uint8Array, tableBytes: number): void {
    const { reuse = false } = this.options;
    let memory = this.spareTables.pop();
    if (!memory || memory.byteLength < tableBytes) memory = allocate(reuse ? 2 * tableBytes : tableBytes).buffer;
    this.block = new Block(bytes, new Int32Array(memory, 0, tableBytes / 4), reuse);
    this.handle.copyTable(this.block.table);
  }
}

function settingsOf(options: FCIOOptions): FcioReaderSettings {
  const { streamid, recover, runTimes, threads, buffersize: blockBytes, extended = true } = options;
  return { streamid, recover, extended, runTimes, threads, blockBytes };
}

/** How an input ended. Asking again gives the same. */
interface Ending {
  damage?: DaqError;
  failure?: DaqError;
}

/**
 * Reads a peer into memory that JavaScript owns.
 *
 * At the end of the input it closes the source and drops its buffers, so a program that never calls `close()` does not
 * run out of either. It opens a file again for a seek, or if the file has grown.
 */
export class SourceFeed extends Feed {
  private readonly supply: BlockSupply;
  private readonly origin: Origin;
  private timeout: number | undefined;
  /** Set while the source is closed. */
  private ending: Ending | undefined;

  /** `peer` is what `source` was opened from, if that is known. */
  constructor(source: OpenSource, options: FCIOOptions, peer?: string | Uint8Array) {
    const { identity, timeout } = source;
    super(identity.name, new native.FcioReader(source.handle, { ...settingsOf(options), timeout }), options);
    this.supply = new BlockSupply(this.handle, options.reuse ?? false);
    this.origin = originOf(identity, peer, options);
    this.timeout = timeout;
  }

  /** Whether the input has ended, and all its buffers have been dropped. */
  get isReleased(): boolean {
    return this.ending !== undefined;
  }

  fill(_offset: number, mayWait: boolean): FillStatus {
    if (this.ending) {
      if (this.ending.failure) throw this.ending.failure;
      if (!this.origin.mayHaveMore(Boolean(this.timeout))) return FillStatus.End;
      this.reopen();
    }
    try {
      const status = this.supply.fill(mayWait);
      if (this.supply.bytes) this.adopt(this.supply.bytes, this.supply.tableBytes);
      if (status === FillStatus.End && this.origin.mayClose()) this.release({ damage: super.takeDamage() });
      return status;
    } catch (error) {
      if (error instanceof DaqError && this.origin.mayClose()) this.release({ failure: error });
      throw error;
    }
  }

  wait(signal: AbortSignal | undefined): Promise<void> {
    return this.supply.wait(signal);
  }

  forSeeking(): this {
    if (this.ending) this.reopen();
    return this;
  }

  setTimeout(ms: number): void {
    this.handle.setTimeout(ms);
    this.timeout = ms;
  }

  override takeDamage(): DaqError | undefined {
    return this.ending ? this.ending.damage : super.takeDamage();
  }

  override recycle(block: Block): void {
    super.recycle(block);
    this.supply.recycle(block.bytes);
  }

  override pause(): void {
    if (!this.ending) this.handle.pause();
  }

  protected override dropMemory(): void {
    super.dropMemory();
    this.supply.clear();
  }

  private release(ending: Ending): void {
    this.handle.detach();
    this.dropMemory();
    this.ending = ending;
  }

  private reopen(): void {
    this.handle.attach(this.origin.open());
    this.ending = undefined;
  }
}

// The table's offsets have 32 bits.
const LONGEST_PIECE = 2 ** 30;

/** Describes the records in the user's memory where they are. */
export class MemoryFeed extends Feed {
  private readonly report = new Float64Array(BlockReport.Length);
  private size: number;
  private start: number = 0;
  private hasWaited: boolean = false;

  constructor(
    private memory: Uint8Array,
    options: FCIOOptions,
  ) {
    super('<memory>', new native.FcioReader('<memory>', settingsOf(options)), options);
    this.size = memory.length;
  }

  /** Goes on in other memory, whose first byte counts as `offset`. */
  replace(memory: Uint8Array, offset: number): void {
    this.memory = memory;
    this.size = memory.length;
    this.start = offset;
  }

  fill(offset: number, mayWait: boolean): FillStatus {
    // Memory never makes a loop wait, and so would never let the event loop run.
    if (!mayWait && !this.hasWaited) return FillStatus.Starved;
    this.hasWaited = false;
    if (this.memory.length < this.size) {
      throw new TypeError('the memory that is being read has been transferred or cut');
    }
    const from = offset - this.start;
    const to = Math.min(from + LONGEST_PIECE, this.size);
    const bytes = this.memory.subarray(from, to);
    const status = this.handle.describe(bytes, this.report, to === this.size);
    if (status === FillStatus.Records) this.adopt(bytes, this.report[BlockReport.TableBytes]);
    return status;
  }

  async wait(): Promise<void> {
    await setImmediate();
    this.hasWaited = true;
  }

  /** It reads a copy of the memory, since a seek may run on another thread. */
  forSeeking(): SourceFeed {
    if (this.start > 0) throw new TypeError('seek needs the whole stream, and cannot follow set_mem_field');
    return new SourceFeed(OpenSource.open(this.memory), this.options, this.memory);
  }
}
