// The addon's compressor of HDF5 chunks. Each one has a thread of its own.

export interface NativeChunkPacker {
  /** Copies a chunk in. */
  add(bytes: Uint8Array, itemBytes: number): void;
  /** Shuffles and compresses the chunks that were added since the last call, and gives their sizes. */
  packAsync(): Promise<number[]>;
  /** Fills `target`, which has the sum of those sizes, with the packed chunks. */
  take(target: Uint8Array): void;
  close(): void;
}

export interface ChunkAddon {
  ChunkPacker: new (codec: 'gzip' | 'zst', level: number) => NativeChunkPacker;
}
