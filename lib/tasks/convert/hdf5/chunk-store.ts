import { native } from '../../../native';
import type { NativeChunkPacker } from '../../../native/chunks';
import type { PendingFile } from '../pending-file';
import type { ChunkIndex } from './chunk-index';
import type { Codec } from './format';

/** So much work outweighs handing it to a thread. */
const JOB_BYTES = 1 << 20;
const MOST_THREADS = 32;
const MOST_SPARE_BYTES = 32 << 20;

type Chunk = [bytes: Uint8Array, itemBytes: number, index: ChunkIndex, firstRow: number];

interface Job {
  packer: NativeChunkPacker;
  chunks: Chunk[];
  sizes: Promise<number[]>;
}

/** Takes full chunks to the file, compressed on all cores, and in the order in which they came. */
export class ChunkStore {
  private readonly spares: Map<number, Uint8Array[]> = new Map();
  private spareBytes: number = 0;
  private readonly packers: NativeChunkPacker[] = [];
  private readonly idle: NativeChunkPacker[] = [];
  private readonly running: Job[] = [];
  /** With a table for each channel, all their chunks fill at once. A packer would keep memory for them all. */
  private readonly waiting: Chunk[] = [];
  private waitingBytes: number = 0;
  private readonly mostJobs: number;

  constructor(
    readonly out: PendingFile,
    readonly codec: Codec | undefined,
    threads: number,
  ) {
    // One more than the cores, so that none rests while the oldest job is waited for.
    this.mostJobs = threads === 1 ? 1 : Math.min(threads, MOST_THREADS) + 1;
  }

  /** Whether the caller should await `room`. */
  get isFull(): boolean {
    return this.running.length >= this.mostJobs;
  }

  /** Memory for a chunk, with any content. Fresh pages cost more than filling them. */
  borrow(bytes: number): Uint8Array {
    const spare = this.spares.get(bytes)?.pop();
    this.spareBytes -= spare?.length ?? 0;
    return spare ?? new Uint8Array(bytes);
  }

  /** Takes the memory over. */
  put(chunk: Uint8Array, itemBytes: number, index: ChunkIndex, firstRow: number): void {
    if (!this.codec) {
      index.add(firstRow, chunk.length, this.out.append(chunk));
      return this.giveBack(chunk);
    }
    this.waiting.push([chunk, itemBytes, index, firstRow]);
    this.waitingBytes += chunk.length;
    if (this.waitingBytes >= JOB_BYTES && this.running.length < this.mostJobs) this.start();
  }

  async room(): Promise<void> {
    while (this.running.length >= this.mostJobs) {
      await this.storeOldest();
      if (this.waitingBytes >= JOB_BYTES) this.start();
    }
  }

  /** Waits until every chunk is in the file and in its index. */
  async flush(): Promise<void> {
    await this.room();
    if (this.waiting.length > 0) this.start();
    while (this.running.length > 0) await this.storeOldest();
  }

  close(): void {
    for (const packer of this.packers) packer.close();
  }

  private giveBack(chunk: Uint8Array): void {
    if (this.spareBytes + chunk.length > MOST_SPARE_BYTES) {
      this.spares.clear();
      this.spareBytes = 0;
    }
    const spares = this.spares.get(chunk.length) ?? [];
    this.spares.set(chunk.length, spares);
    spares.push(chunk);
    this.spareBytes += chunk.length;
  }

  private createPacker({ name, level }: Codec): NativeChunkPacker {
    return this.packers[this.packers.push(new native.ChunkPacker(name, level)) - 1];
  }

  private start(): void {
    const packer = this.idle.pop() ?? this.createPacker(this.codec as Codec);
    let [count, bytes] = [0, 0];
    for (; count < this.waiting.length && bytes < JOB_BYTES; count++) {
      const [chunk, itemBytes] = this.waiting[count];
      packer.add(chunk, itemBytes);
      bytes += chunk.length;
      this.giveBack(chunk);
    }
    this.waitingBytes -= bytes;
    const sizes = packer.packAsync();
    // It is awaited in its turn, or never if the work ends early.
    sizes.catch(() => undefined);
    this.running.push({ packer, chunks: this.waiting.splice(0, count), sizes });
  }

  private async storeOldest(): Promise<void> {
    const { packer, chunks, sizes: pending } = this.running.shift() as Job;
    const sizes = await pending;
    const total = sizes.reduce((sum, size) => sum + size);
    const memory = this.borrow(2 ** Math.ceil(Math.log2(total)));
    packer.take(memory.subarray(0, total));
    this.idle.push(packer);
    let address = this.out.append(memory.subarray(0, total));
    this.giveBack(memory);
    chunks.forEach(([, , index, firstRow], i) => index.add(firstRow, sizes[i], (address += sizes[i]) - sizes[i]));
  }
}
