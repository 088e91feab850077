// The addon's writer of HDF5 chunks, native/addon/chunks. It takes records, which are plain bytes of a fixed size, and
// follows a `Recipe` to make rows of datasets from them.

export type NumberType = 'u8' | 'i8' | 'u16' | 'i16' | 'u32' | 'i32' | 'u64' | 'i64' | 'f32' | 'f64';

/** Numbers in a record. Offsets from the recipe's `recordBytes` on lie in the results of its steps. */
export interface Slice {
  offset: number;
  count: number;
  type: NumberType;
}

/** A computation that runs once for each record. Its output starts at a multiple of 8 in the results. */
export interface Step {
  /**
   * - `constant` gives `parameter` as an f64.
   * - `cast` converts the input to the output's type.
   * - `presum` gives the rate and then the sums, as f32. A `parameter` other than 0 divides the sums by the rate.
   * - `saturation` gives the number of samples that equal 0 and the number that equal `parameter`, as f32.
   */
  kind: 'constant' | 'cast' | 'presum' | 'saturation';
  input: Slice;
  output: Slice;
  parameter: number;
  /** Which of the recipe's counters counts the values that a cast wraps. */
  counter: number;
}

/** What a chunk goes through before it is stored. */
export interface Filters {
  shuffle: boolean;
  compression: 'none' | 'gzip' | 'zstd' | 'lzf';
  level: number;
}

/** One dataset. */
export interface RecipeColumn extends Filters {
  source: Slice;
  /** The source is cast to this type, and `counter` counts the values that wrap. */
  type: NumberType;
  counter: number;
  itemBytes: number;
  /** The length of the second axis, if there is one, and how much of it a chunk holds. */
  width: number | undefined;
  chunkWidth: number;
  /** A dataset that ends within its first chunk gets smaller chunks, but none smaller than this. */
  leastChunkRows: number;
}

export interface Encoding {
  codec: 'radware_sigcompress' | 'uleb128_zigzag_diff';
  input: Slice;
  shift: number;
  /** Starts the message about a value that the codec cannot hold. */
  place: string;
}

/** Datasets whose chunks have the same number of rows. */
export interface RecipeGroup {
  columns: RecipeColumn[];
  chunkRows: number;
  /** With it, the only column takes the encoded bytes, and that of the next group their running total. */
  encoding?: Encoding;
}

export interface Recipe {
  recordBytes: number;
  resultBytes: number;
  counters: number;
  steps: Step[];
  groups: RecipeGroup[];
}

export interface StoredChunks {
  /** For each column of each table in turn: its rows, the rows of a chunk, and the address of its index or -1. */
  datasets: Float64Array;
  /** For each file, where its last chunk or index ends. */
  fileEnds: Float64Array;
  /** The counters of each recipe in turn. */
  wraps: Float64Array;
}

/** Files, recipes and tables are numbered from 0, in the order in which they are added. */
export interface NativeChunkWriter {
  /** Chunks are written from byte `start` on. */
  addFile(fd: number, path: string, start: number): number;
  addRecipe(recipe: Recipe): number;
  addTable(recipe: number, file: number): number;
  /** Copies records into the current batch, and returns the batch's size in bytes. */
  addRecords(table: number, records: ArrayBufferView, count: number): number;
  /**
   * `addRecords` for records that are each a row followed by samples. A row starts with two u32: its table, and where
   * in `block` its samples start.
   */
  addTraces(rows: ArrayBufferView, rowBytes: number, count: number, block: Uint8Array): number;
  /** Stores the current batch on other threads, and starts a new one. The previous call must have ended. */
  storeAsync(): Promise<void>;
  /** Stores the current batch, the unfinished chunks and the indices. */
  finishAsync(): Promise<StoredChunks>;
  close(): void;
}

export interface ChunkAddon {
  ChunkWriter: new (threads: number) => NativeChunkWriter;
  /** Half the entries in a node of a chunk index. The file's superblock must declare it. */
  chunkIndexRank: number;
}
