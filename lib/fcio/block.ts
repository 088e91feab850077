import { Entry, Header } from './table';

/** Records as they were read, and the table that describes them. An entry is named by its first word, `at`. */
export class Block {
  static readonly EMPTY: Block = new Block(new Uint8Array(), new Int32Array());

  bytes!: Uint8Array;
  /** The same memory from its first even address, which is `skew` bytes in. */
  words!: Uint16Array;
  skew: number = 0;
  /** Whether it belongs to a record's `copy()`, whose matrices must be fit for `structuredClone`. */
  isCopy: boolean = false;

  constructor(
    bytes: Uint8Array,
    readonly table: Int32Array,
    /** Whether the reader will overwrite it, which it does only with `reuse`. */
    readonly isRecycled: boolean = false,
  ) {
    this.setBytes(bytes);
  }

  setBytes(bytes: Uint8Array): void {
    this.bytes = bytes;
    this.skew = bytes.byteOffset & 1;
    const count = (bytes.length - this.skew) >> 1;
    this.words = count > 0 ? new Uint16Array(bytes.buffer, bytes.byteOffset + this.skew, count) : new Uint16Array();
  }

  private doubleView?: Float64Array;
  private bigView?: BigInt64Array;

  /** The table's 64-bit values; the one at word `w` has the index `w / 2`. */
  get bigs(): BigInt64Array {
    return (this.bigView ??= new BigInt64Array(this.table.buffer));
  }

  /** The double that starts at a word of the table. */
  doubleAt(word: number): number {
    return (this.doubleView ??= new Float64Array(this.table.buffer))[word / 2];
  }

  /** Where a record starts in the input. */
  offsetOf(at: number): number {
    return this.doubleAt(Header.BlockOffset) + this.table[at + Entry.Start];
  }

  /** A record's bytes, or a part of them, with no copy. */
  bytesOf(at: number, offset: number = 0, size: number = this.table[at + Entry.Size]): Buffer {
    this.requireAttached();
    return Buffer.from(this.bytes.buffer, this.bytes.byteOffset + this.table[at + Entry.Start] + offset, size);
  }

  /** Whether a record is made of the ORCA packets from before 2025. FCIO's records start with a negative word. */
  isEarlier(at: number): boolean {
    const { table } = this;
    return (
      table[at + Entry.Tag] > 0 && (table[at + Entry.Size] === 0 || this.bytes[table[at + Entry.Start] + 3] < 0x80)
    );
  }

  /** A block that holds a copy of one record, as its first entry. */
  extract(at: number): Block {
    const table = new Int32Array(Header.Words + this.table[at + Entry.Words]);
    table.set(this.table.subarray(at, at + this.table[at + Entry.Words]), Header.Words);
    table[Header.Words + Entry.Start] = 0;
    return Object.assign(new Block(new Uint8Array(this.bytesOf(at)), table), { isCopy: this.isCopy });
  }

  requireAttached(): void {
    if (this.bytes.length > 0) return;
    throw new TypeError('the memory that holds these records has been transferred; send a copy of a view instead');
  }
}
