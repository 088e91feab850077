import { paddedTo8, putLong } from './messages';

const [PREFIX_BYTES, OBJECT_PREFIX_BYTES] = [16, 16];

/** HDF5 takes no smaller collection. */
export const LEAST_COLLECTION_BYTES = 4096;

/** One collection of the global heap, which holds texts of any length. */
export class HeapCollection {
  private readonly content: Buffer;
  private used: number = PREFIX_BYTES;
  private count: number = 0;

  /** The size of a collection that has room for `text` alone. */
  static sizeFor(text: Buffer): number {
    return PREFIX_BYTES + 2 * OBJECT_PREFIX_BYTES + paddedTo8(text.length);
  }

  constructor(
    readonly address: number,
    readonly size: number,
  ) {
    this.content = Buffer.alloc(size);
    this.content.write('GCOL\x01');
    putLong(this.content, 8, size);
  }

  hasRoomFor(text: Buffer): boolean {
    return this.used - PREFIX_BYTES + HeapCollection.sizeFor(text) <= this.size;
  }

  /** Stores the text, and writes the reference to it into `target`. */
  add(text: Buffer, target: Buffer, at: number): void {
    const { content, used } = this;
    content.writeUInt16LE(++this.count, used);
    content.writeUInt32LE(text.length, used + 8);
    content.set(text, used + OBJECT_PREFIX_BYTES);
    this.used += OBJECT_PREFIX_BYTES + paddedTo8(text.length);
    target.writeUInt32LE(text.length, at);
    putLong(target, at + 4, this.address);
    target.writeUInt32LE(this.count, at + 12);
  }

  /** Its bytes, in which the unused rest is marked as free. */
  finish(): Buffer {
    putLong(this.content, this.used + 8, this.size - this.used);
    return this.content;
  }
}
