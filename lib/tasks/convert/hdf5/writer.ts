// This folder writes the structure of an HDF5 file, as the HDF5 File Format Specification defines it and in forms that
// HDF5 1.8 and later can read and extend. The addon has by then written the datasets' chunks and their indices
// (native/addon/chunks). This file appends the objects, members before their groups, and last writes the superblock at
// the file's start. headers.ts puts an object's header together from the pieces in messages.ts.
//
// The HDF5 library is not used, since its build for Node.js compresses on one thread, cannot take finished chunks, and
// reserves more address space than batch systems allow. The tests read the files with it.
import type { PendingFile } from '../../../io/pending-file';
import { native } from '../../../native';
import { HeapCollection, LEAST_COLLECTION_BYTES } from './global-heap';
import { type Attributes, type Datatype, type Header, scalarHeader } from './headers';
import { longs, paddedTo8, shorts, TEXT_REFERENCE_BYTES, textDatatype, UNDEFINED, words } from './messages';

/** The space at the file's start that is kept for the superblock. */
export const SUPERBLOCK_BYTES = 104;

const BUFFER_BYTES = 64 << 10;
const MOST_COLLECTION_BYTES = 64 << 10;

function superblock(root: number, end: number): Buffer {
  const versionsAndSizes = Buffer.of(1, 0, 0, 0, 0, 8, 8, 0);
  const treeRanks = [shorts(4, 16), words(0), shorts(native.chunkIndexRank, 0)];
  const addresses = longs(0, UNDEFINED, end, UNDEFINED);
  const rootEntry = longs(0, root, 0, 0, 0);
  return Buffer.concat([
    Buffer.from('\x89HDF\r\n\x1a\n', 'latin1'),
    versionsAndSizes,
    ...treeRanks,
    addresses,
    rootEntry,
  ]);
}

/** Appends objects to a file. Each `add` returns the address of the object's header. */
export class Hdf5Writer {
  private readonly buffer: Buffer = Buffer.allocUnsafe(BUFFER_BYTES);
  private buffered: number = 0;
  private collection: HeapCollection | undefined;

  /** `chunksEnd` is where the chunks end. */
  constructor(
    private readonly file: PendingFile,
    chunksEnd: number,
  ) {
    file.reserve(chunksEnd);
  }

  add(header: Header): number {
    // Equal texts are not shared, since HDF5 frees a text when a later program changes its attribute.
    for (const [text, at] of header.texts) this.addToHeap(text, header.bytes, at);
    return this.append(header.bytes);
  }

  addScalar(type: Datatype, value: Uint8Array, attributes: Attributes): number {
    return this.add(scalarHeader(type, this.append(value), attributes));
  }

  addText(text: string, attributes: Attributes): number {
    const reference = Buffer.alloc(TEXT_REFERENCE_BYTES);
    this.addToHeap(Buffer.from(text), reference, 0);
    return this.addScalar({ description: textDatatype('utf8'), bytes: TEXT_REFERENCE_BYTES }, reference, attributes);
  }

  /** Takes the address of the root group. */
  finish(root: number): void {
    this.flush();
    this.writeCollection();
    this.file.write(superblock(root, this.file.end), 0);
  }

  private append(bytes: Uint8Array): number {
    if (this.buffered + bytes.length > BUFFER_BYTES) this.flush();
    if (bytes.length > BUFFER_BYTES) return this.file.append(bytes);
    this.buffer.set(bytes, this.buffered);
    this.buffered += bytes.length;
    return this.file.end + this.buffered - bytes.length;
  }

  private flush(): void {
    this.file.append(this.buffer.subarray(0, this.buffered));
    this.buffered = 0;
  }

  private addToHeap(text: Buffer, target: Buffer, at: number): void {
    if (!this.collection?.hasRoomFor(text)) {
      this.flush();
      this.writeCollection();
      const usual = this.collection
        ? Math.min(2 * this.collection.size, MOST_COLLECTION_BYTES)
        : LEAST_COLLECTION_BYTES;
      const size = paddedTo8(Math.max(usual, HeapCollection.sizeFor(text)));
      this.collection = new HeapCollection(this.file.reserve(size), size);
    }
    this.collection.add(text, target, at);
  }

  private writeCollection(): void {
    if (this.collection) this.file.write(this.collection.finish(), this.collection.address);
  }
}
