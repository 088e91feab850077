import { ChunkIndex } from './chunk-index';
import type { ChunkStore } from './chunk-store';
import type { ItemType } from './library';

export const ITEM_TYPES = {
  bool: { kind: 'unsigned', bytes: 1 },
  u16: { kind: 'unsigned', bytes: 2 },
  i32: { kind: 'signed', bytes: 4 },
  u32: { kind: 'unsigned', bytes: 4 },
  i64: { kind: 'signed', bytes: 8 },
  f32: { kind: 'float', bytes: 4 },
  f64: { kind: 'float', bytes: 8 },
  label: { kind: 'text', bytes: 7 },
} as const;

export type TypeName = keyof typeof ITEM_TYPES;

const ARRAYS = {
  bool: Uint8Array,
  u16: Uint16Array,
  i32: Int32Array,
  u32: Uint32Array,
  f32: Float32Array,
  f64: Float64Array,
};
const NO_BYTES = new Uint8Array();

/** A dataset that grows by rows. With a `width` it has two axes. */
export abstract class Dataset {
  readonly type: ItemType;
  protected readonly rowBytes: number;
  private readonly index: ChunkIndex;
  private storedRows: number = 0;
  /** The rows that wait for their chunk to fill. */
  protected used: number = 0;

  constructor(
    protected readonly store: ChunkStore,
    readonly typeName: TypeName,
    public chunkRows: number,
    readonly width?: number,
  ) {
    this.type = ITEM_TYPES[typeName];
    this.rowBytes = this.type.bytes * (width ?? 1);
    this.index = new ChunkIndex(store.out, width === undefined ? 1 : 2);
  }

  get rows(): number {
    return this.storedRows + this.used;
  }

  /** Stores the last rows. A dataset of less than a chunk gets chunks of its own size. */
  end(): void {
    if (this.storedRows === 0 && this.used > 0) this.chunkRows = this.used;
    if (this.used > 0) this.flush();
  }

  /** Once the store has been flushed: the address of the index, if there are chunks. */
  finishIndex(): number | undefined {
    return this.index.finish(Math.ceil(this.rows / this.chunkRows) * this.chunkRows);
  }

  /** Memory of a chunk's size, from the store, that starts with the waiting rows. */
  protected abstract takeChunk(): Uint8Array;

  protected flush(): void {
    const chunk = this.takeChunk().fill(0, this.used * this.rowBytes);
    if (chunk.length > 0) this.store.put(chunk, this.type.bytes, this.index, this.storedRows);
    this.storedRows += this.used;
    this.used = 0;
  }
}

/** One number for each row. They wait as doubles whatever the type, so that adding one is the same fast code. */
export class Numbers extends Dataset {
  private waiting: Float64Array = new Float64Array(8);

  push(value: number): void {
    if (this.used === this.waiting.length || this.used === this.chunkRows) this.makeRoom();
    this.waiting[this.used++] = value;
  }

  /** Adds `count` values that lie `stride` apart. */
  gather(source: Float64Array, first: number, stride: number, count: number): void {
    for (let from = first, left = count; left > 0;) {
      if (this.used === this.waiting.length || this.used === this.chunkRows) this.makeRoom();
      const { waiting, used } = this;
      const end = Math.min(used + left, waiting.length, this.chunkRows);
      for (let to = used; to < end; to++, from += stride) waiting[to] = source[from];
      left -= end - used;
      this.used = end;
    }
  }

  protected takeChunk(): Uint8Array {
    const { waiting, used } = this;
    const chunk = this.store.borrow(this.chunkRows * this.rowBytes);
    const Type = ARRAYS[this.typeName as keyof typeof ARRAYS];
    if (this.typeName !== 'i64') {
      new (Type as Int32ArrayConstructor)(chunk.buffer as ArrayBuffer).set(waiting.subarray(0, used));
      return chunk;
    }
    const halves = new Int32Array(chunk.buffer);
    for (let i = 0; i < used; i++) {
      halves[2 * i] = waiting[i];
      halves[2 * i + 1] = Math.floor(waiting[i] / 2 ** 32);
    }
    return chunk;
  }

  private makeRoom(): void {
    if (this.used === this.chunkRows) return this.flush();
    const larger = new Float64Array(Math.min(32 * this.used, this.chunkRows));
    larger.set(this.waiting);
    this.waiting = larger;
  }
}

/** Rows that come as bytes: waveforms, short arrays, labels, and integers that a double may not hold. */
export class Rows extends Dataset {
  private chunk: Uint8Array = NO_BYTES;

  /** Adds the row that starts at byte `start` of `source`. */
  push(source: Uint8Array, start: number = 0): void {
    const { rowBytes } = this;
    if (this.chunk === NO_BYTES) this.chunk = this.store.borrow(this.chunkRows * rowBytes);
    const { chunk } = this;
    const at = this.used * rowBytes;
    if (rowBytes > 32) chunk.set(source.subarray(start, start + rowBytes), at);
    else for (let i = 0; i < rowBytes; i++) chunk[at + i] = source[start + i];
    if (++this.used === this.chunkRows) this.flush();
  }

  protected takeChunk(): Uint8Array {
    const { chunk } = this;
    const bytes = this.chunkRows * this.rowBytes;
    this.chunk = NO_BYTES;
    return chunk.length === bytes ? chunk : chunk.slice(0, bytes);
  }
}
