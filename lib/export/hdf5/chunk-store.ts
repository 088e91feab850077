import { native } from '../../native';
import type { NativeChunkPacker } from '../../native/chunks';
import type { WriteQueue } from '../write-queue';
import type { ChunkIndex } from './chunk-index';
import type { Codec } from './format';

/** So much work outweighs handing it to a thread. */
const JOB_BYTES = 1 << 20;
const MOST_THREADS = 32;
const MOST_SPARE_BYTES = 32 << 20;

interface Job {
  packer: NativeChunkPacker;
  bytes: number;
  chunks: [index: ChunkIndex, firstRow: number][];
  sizes?: Promise<number[]>;
}

/** Takes full chunks to the file, compressed on all cores, and in the order in which they came. */
export class ChunkStore {
  private readonly spares: Map<number, Uint8Array[]> = new Map();
  private spareBytes: number = 0;
  private readonly packers: NativeChunkPacker[] = [];
  private readonly idle: NativeChunkPacker[] = [];
  private readonly running: Job[] = [];
  private filling: Job | undefined;
  private readonly mostJobs: number;

  constructor(
    readonly out: WriteQueue,
    readonly codec: Codec | undefined,
    threads: number,
  ) {
    // One more than the cores, so that none rests while the oldest job is waited for.
    this.mostJobs = threads === 1 ? 1 : Math.min(threads, MOST_THREADS) + 1;
  }

  /** Whether the caller should await `room`. */
  get isFull(): boolean {
    return this.running.length >= this.mostJobs || this.out.isFull;
  }

  /** Memory for a chunk, with any content. Fresh pages cost more than filling them. */
  borrow(bytes: number): Uint8Array {
    const spare = this.spares.get(bytes)?.pop();
    this.spareBytes -= spare?.length ?? 0;
    return spare ?? new Uint8Array(bytes);
  }

  /** Takes the memory over. */
  put(chunk: Uint8Array, itemBytes: number, index: ChunkIndex, firstRow: number): void {
    if (!this.codec)
      return index.add(
        firstRow,
        chunk.length,
        this.out.append(chunk, () => this.giveBack(chunk)),
      );
    const job = (this.filling ??= { packer: this.idle.pop() ?? this.createPacker(this.codec), bytes: 0, chunks: [] });
    job.packer.add(chunk, itemBytes);
    job.chunks.push([index, firstRow]);
    job.bytes += chunk.length;
    this.giveBack(chunk);
    if (job.bytes >= JOB_BYTES && this.running.length < this.mostJobs) this.start();
  }

  async room(): Promise<void> {
    while (this.running.length >= this.mostJobs) await this.storeOldest();
    await this.out.room();
  }

  /** Waits until every chunk is in the file and in its index. */
  async flush(): Promise<void> {
    this.start();
    while (this.running.length > 0) await this.storeOldest();
    await this.out.room(0);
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
    const job = this.filling;
    if (!job) return;
    this.filling = undefined;
    job.sizes = job.packer.packAsync();
    // It is awaited in its turn, or never if the work ends early.
    job.sizes.catch(() => undefined);
    this.running.push(job);
  }

  private async storeOldest(): Promise<void> {
    const { packer, chunks, sizes: pending } = this.running.shift() as Job;
    const sizes = (await pending) as number[];
    const total = sizes.reduce((sum, size) => sum + size);
    const memory = this.borrow(2 ** Math.ceil(Math.log2(total)));
    packer.take(memory.subarray(0, total));
    this.idle.push(packer);
    let address = this.out.append(memory.subarray(0, total), () => this.giveBack(memory));
    chunks.forEach(([index, firstRow], i) => index.add(firstRow, sizes[i], (address += sizes[i]) - sizes[i]));
  }
}
