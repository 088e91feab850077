// The addon's encoder of the bodies of Parquet data pages.

export interface EncodedPage {
  /** The size of the body. */
  bytes: number;
  uncompressedBytes: number;
  /** What the page's header calls its number of values. An empty list counts as one. */
  entries: number;
  /** Of scalars without NaN: the smallest and the largest value, in the column's type. Otherwise it is empty. */
  range: ArrayBuffer;
}

/** Integers get the encoding DELTA_BINARY_PACKED, and everything else PLAIN. Pages come back in the order of `submit`. */
export interface NativePageEncoder {
  /** Copies a page's values. With `ends` its rows are lists, or byte strings if `isBinary`, that end at those values. */
  submit(values: ArrayBufferView, ends: Int32Array | undefined, isBinary: boolean): void;
  /** Whether `take` will return without waiting. */
  isNextReady(): boolean;
  take(): EncodedPage;
  takeAsync(): Promise<EncodedPage>;
  /** Copies the body of the page that was taken last. */
  copyBody(target: Uint8Array): void;
  close(): void;
}

export interface ParquetAddon {
  PageEncoder: new (codec: 'none' | 'gzip' | 'zst', level: number, threads: number) => NativePageEncoder;
}
