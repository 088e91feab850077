import { explainWriteError } from '../../../io/output-errors';
import type { PendingFile } from '../../../io/pending-file';
import { native } from '../../../native';
import type { Filters, NativeChunkWriter, NumberType, StoredChunks } from '../../../native/chunks';
import { SUPERBLOCK_BYTES } from '../hdf5/writer';
import type { ArrayNode, Layout } from './layout';
import { recipesOf, type StoredArray } from './recipes';

/** More threads than this would wait for the reader, and each one takes memory. */
const MOST_THREADS = 12;
const BATCH_BYTES_PER_THREAD = 1 << 20;

/** A layout that the addon has been given. Many tables can share it. */
export interface StoredLayout extends Layout {
  recipes: number[];
  /** For each part, the number of its datasets. */
  datasetCounts: number[];
  arrays: Map<ArrayNode, StoredArray>;
}

export interface Table {
  layout: StoredLayout;
  /** For each part: the addon's number for it, the number of its first dataset, and how many records it has got. */
  parts: { id: number; firstDataset: number; records: number }[];
}

/** How many values of a column did not fit its type. */
export interface Wrapped {
  path: string;
  type: NumberType;
  count: number;
}

/** Takes the records of all tables to the addon, which stores one batch of them while the next one fills. */
export class Store {
  private readonly writer: NativeChunkWriter;
  private readonly mostBatchBytes: number;
  private readonly layouts: StoredLayout[] = [];
  private batchBytes: number = 0;
  private datasetCount: number = 0;
  private storing: Promise<void> | undefined;

  constructor(
    threads: number,
    private readonly filters: Filters,
  ) {
    this.writer = new native.ChunkWriter(Math.min(threads, MOST_THREADS));
    this.mostBatchBytes = Math.min(threads, MOST_THREADS) * BATCH_BYTES_PER_THREAD;
  }

  /** Whether the caller should await `storeBatch`. */
  get isFull(): boolean {
    return this.batchBytes >= this.mostBatchBytes;
  }

  /** Returns the file's number. */
  addFile(file: PendingFile): number {
    return this.writer.addFile(file.fd, file.path, SUPERBLOCK_BYTES);
  }

  addLayout(layout: Layout, siblings: number): StoredLayout {
    const [recipes, arrays] = recipesOf(layout, siblings, this.filters);
    const datasetCounts = recipes.map(({ groups }) => groups.flatMap(({ columns }) => columns).length);
    const stored = {
      ...layout,
      recipes: recipes.map((recipe) => this.writer.addRecipe(recipe)),
      datasetCounts,
      arrays,
    };
    this.layouts.push(stored);
    return stored;
  }

  addTable(layout: StoredLayout, file: number): Table {
    const parts = layout.recipes.map((recipe, i) => {
      const firstDataset = this.datasetCount;
      this.datasetCount += layout.datasetCounts[i];
      return { id: this.writer.addTable(recipe, file), firstDataset, records: 0 };
    });
    return { layout, parts };
  }

  addRecords(table: Table, part: number, records: ArrayBufferView, count: number): void {
    if (count === 0) return;
    table.parts[part].records += count;
    this.batchBytes = this.writer.addRecords(table.parts[part].id, records, count);
  }

  /** See the addon's method of this name. */
  addTraces(rows: ArrayBufferView, rowBytes: number, count: number, block: Uint8Array): void {
    this.batchBytes = this.writer.addTraces(rows, rowBytes, count, block);
  }

  async storeBatch(): Promise<void> {
    await this.storing;
    this.storing = this.writer.storeAsync().catch(rethrowExplained);
    // It is awaited with the next batch, or never if the conversion ends early.
    this.storing.catch(() => undefined);
    this.batchBytes = 0;
  }

  async finish(): Promise<[StoredChunks, Wrapped[]]> {
    await this.storing;
    const stored = await this.writer.finishAsync().catch(rethrowExplained);
    const counters = this.layouts.flatMap(({ parts }) => parts.flatMap((part) => part.counters));
    const wrapped = counters.map(([path, type], i) => ({ path, type, count: stored.wraps[i] }));
    return [stored, wrapped.filter(({ count }) => count > 0)];
  }

  /** Ends its threads, whether it has finished or not. */
  close(): void {
    this.writer.close();
  }
}

function rethrowExplained(error: NodeJS.ErrnoException): never {
  throw error.path === undefined ? error : explainWriteError(error.path, error);
}
