// The few places of an HDF5 file that we touch ourselves, as the HDF5 File Format Specification has them.
//
// The library lays out every group, dataset and attribute. But h5wasm cannot take chunks that are compressed
// elsewhere, has no shuffle filter, and compresses on one thread. So the chunks and their index are written first, and
// each dataset that the library then makes is pointed at them.
import { readSync } from 'node:fs';
import type { PendingFile } from '../pending-file';

/** A choice of compression. Both come after the shuffle filter. */
export interface Codec {
  name: 'gzip' | 'zst';
  level: number;
}

const END_OF_FILE_ADDRESS = 40;
const [LAYOUT, FILTERS, CONTINUATION] = [0x08, 0x0b, 0x10];
const FILTER_IDS = { shuffle: 2, gzip: 1, zst: 32015 } as const;
const FILTER_BYTES = 24;

/** Kept free for the superblock and the root group. */
export const HEAD_BYTES = 4096;

/** A stand-in filter with this many values leaves the room that our two need. */
export const STAND_IN_FILTER_WORDS = 8;

/** Addresses and sizes are far below 2^48. Undefined has all bits set. */
export function putAddress(bytes: Buffer, at: number, value: number | undefined): void {
  if (value === undefined) bytes.fill(0xff, at, at + 8);
  else bytes.fill(0, at + 6, at + 8).writeUIntLE(value, at, 6);
}

function read(file: PendingFile, position: number, length: number): Buffer {
  const bytes = Buffer.alloc(length);
  expect(readSync(file.fd, bytes, 0, length, position) === length);
  return bytes;
}

function expect(condition: unknown): asserts condition {
  if (!condition)
    throw new Error('h5wasm has laid out the file in a way that daqio does not know; install h5wasm@0.10');
}

function writeAddress(file: PendingFile, position: number, value: number): void {
  const bytes = Buffer.alloc(8);
  putAddress(bytes, 0, value);
  file.write(bytes, position);
}

/** Starts the file with an empty one that the library has made, and makes it take the bytes up to `end` as used. */
export function claimSpace(file: PendingFile, empty: Uint8Array, end: number): void {
  expect(empty.length <= HEAD_BYTES && empty[8] === 0 && empty[13] === 8 && empty[14] === 8);
  file.write(empty, 0);
  writeAddress(file, END_OF_FILE_ADDRESS, end);
}

/** The messages of a version 1 object header by type, with their positions. */
function messagesOf(file: PendingFile, header: number): Map<number, [position: number, bytes: Buffer]> {
  const prefix = read(file, header, 16);
  expect(prefix[0] === 1);
  const messages: Map<number, [number, Buffer]> = new Map();
  const blocks = [[header + 16, prefix.readUInt32LE(8)]];
  for (const [start, length] of blocks) {
    const block = read(file, start, length);
    for (let at = 8; at <= length; at += 8 + block.readUInt16LE(at - 6)) {
      const [type, bytes] = [block.readUInt16LE(at - 8), block.subarray(at, at + block.readUInt16LE(at - 6))];
      if (type === CONTINUATION) blocks.push([bytes.readUIntLE(0, 6), bytes.readUIntLE(8, 6)]);
      else messages.set(type, [start + at, bytes]);
    }
  }
  return messages;
}

function filter(id: number, name: string, value: number): Buffer {
  const bytes = Buffer.alloc(FILTER_BYTES);
  // Its id, the length of its name, that it is optional, and that it has one value.
  [id, 8, 1, 1].forEach((word, i) => bytes.writeUInt16LE(word, 2 * i));
  bytes.write(name, 8);
  bytes.writeUInt32LE(value, 16);
  return bytes;
}

/** Gives the dataset at `header` its chunk index, and the filters that its chunks went through. */
export function adoptChunks(
  file: PendingFile,
  header: number,
  index: number | undefined,
  itemBytes: number,
  codec?: Codec,
): void {
  const messages = messagesOf(file, header);
  const [layoutAt, layout] = messages.get(LAYOUT) ?? [];
  expect(layoutAt && layout?.[0] === 3 && layout[1] === 2 && layout.readBigInt64LE(3) === -1n);
  if (index !== undefined) writeAddress(file, layoutAt + 3, index);
  if (!codec) return;
  const [filtersAt, filters] = messages.get(FILTERS) ?? [];
  expect(filtersAt && filters?.[0] === 1 && filters.length >= 8 + 2 * FILTER_BYTES);
  const compressor = filter(FILTER_IDS[codec.name], codec.name === 'gzip' ? 'deflate' : 'zstd', codec.level);
  const pipeline = [Buffer.of(1, 2, 0, 0, 0, 0, 0, 0), filter(FILTER_IDS.shuffle, 'shuffle', itemBytes), compressor];
  file.write(Buffer.concat(pipeline), filtersAt);
}
