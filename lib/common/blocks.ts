import { setImmediate } from 'node:timers/promises';
import { markAsUntransferable } from 'node:worker_threads';
import { BlockReport, FillStatus, type NativeBlockReader } from '../native/blocks';
import { abortable } from './abort';

// An asynchronous loop that always finds a block ready still lets timers and sockets run this often.
const MS_BETWEEN_TURNS = 2;

/** Memory that is not zeroed, so that its pages are first touched by the thread that fills it. */
export function allocate(size: number): Uint8Array {
  const { buffer } = Buffer.allocUnsafeSlow(size);
  // Many records share this memory, and a transfer of one view would empty all the others.
  markAsUntransferable(buffer);
  return new Uint8Array(buffer);
}

/**
 * Keeps a native reader supplied with empty blocks, and takes the filled ones from it.
 *
 * Records are views of these blocks. By default every block is new, and the garbage collector frees it when its last
 * view is gone. With `reuse`, the caller gives blocks back with `recycle`.
 */
export class BlockSupply {
  /** The records of the latest `fill`, if it listed any. */
  bytes: Uint8Array | undefined = undefined;

  private readonly report = new Float64Array(BlockReport.Length);
  private readonly offered: (Uint8Array | undefined)[] = [];
  private readonly spares: Uint8Array[] = [];
  private turnAt: number = 0;
  private owesTurn: boolean = false;

  constructor(
    private readonly reader: NativeBlockReader,
    private readonly reuse: boolean,
  ) {}

  get tableBytes(): number {
    return this.report[BlockReport.TableBytes];
  }

  /** Never gives `WantsBlock`. After `Starved`, await `wait()`. */
  fill(mayWait: boolean): FillStatus {
    const { offered, report } = this;
    this.bytes = undefined;
    if (!mayWait && (this.owesTurn = this.isTurnDue())) return FillStatus.Starved;
    if (this.reuse) this.requireAttached();
    for (;;) {
      const status = this.reader.next(offered, report, mayWait);
      if (report[BlockReport.Slot] >= 0) this.take(offered[report[BlockReport.Slot]] as Uint8Array);
      if (status !== FillStatus.End) this.offerBlocks();
      if (status !== FillStatus.WantsBlock) return status;
    }
  }

  /** Does the reading that `fill(false)` was not allowed to do, and lets the event loop run meanwhile. */
  async wait(signal: AbortSignal | undefined): Promise<void> {
    await (this.owesTurn ? setImmediate() : abortable(this.reader, signal, () => this.reader.prepareAsync()));
    this.turnAt = performance.now();
  }

  /** With `reuse`: takes back the `bytes` of an earlier `fill`, which will be overwritten. */
  recycle(bytes: Uint8Array): void {
    if (bytes.length > 0) this.spares.push(new Uint8Array(bytes.buffer));
  }

  /** Once the reader uses no block any more. */
  clear(): void {
    this.bytes = undefined;
    this.offered.length = this.spares.length = 0;
  }

  private isTurnDue(): boolean {
    this.turnAt ||= performance.now();
    return performance.now() - this.turnAt > MS_BETWEEN_TURNS;
  }

  private take(block: Uint8Array): void {
    const start = this.report[BlockReport.Start];
    const end = start + this.report[BlockReport.Size];
    this.bytes = block.subarray(start, end);
    // A socket may deliver one small record at a time, and each should not cost a whole block.
    if (!this.reuse && block.length - end > this.report[BlockReport.WantedBytes] / 2) {
      this.spares[0] = block.subarray(end);
    }
  }

  private offerBlocks(): void {
    const { offered, report } = this;
    const held = report[BlockReport.HeldSlots];
    let wanted = report[BlockReport.WantedBlocks];
    for (let slot = 0; slot < offered.length || wanted > 0; slot++) {
      if ((held >> slot) & 1) continue;
      offered[slot] = wanted-- > 0 ? this.emptyBlock(report[BlockReport.WantedBytes]) : undefined;
      if (offered[slot]) this.reader.offer(slot);
    }
  }

  private emptyBlock(size: number): Uint8Array {
    if (!this.reuse) return this.spares.pop() ?? allocate(size);
    // The block that was given back last is the most likely to be in the processor's cache.
    for (let spare; (spare = this.spares.pop());) if (spare.length >= size) return spare;
    // With some slack, since the wanted size follows the sizes of the records.
    return allocate(size + Math.floor(size / 8));
  }

  // A byte stream's controller takes the memory of a view even if that is marked as untransferable.
  private requireAttached(): void {
    if (this.offered.every((block) => block?.length !== 0)) return;
    this.reader.pause();
    throw new TypeError('memory that the reader reuses has been transferred; transfer a copy of a view instead');
  }
}
