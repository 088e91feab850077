// The messages that describe an object in its header, as section IV.A.2 of the HDF5 File Format Specification has them.
import type { Filters, NumberType } from '../../../native/chunks';

export const enum Message {
  Dataspace = 0x01,
  LinkInfo = 0x02,
  Datatype = 0x03,
  FillValue = 0x05,
  Link = 0x06,
  Layout = 0x08,
  GroupInfo = 0x0a,
  FilterPipeline = 0x0b,
  Attribute = 0x0c,
}

/** Stands for a missing address and for an unlimited axis. It is stored with all bits set. */
export const UNDEFINED = -1;

export const paddedTo8 = (size: number): number => (size + 7) & ~7;

/** Stores an address or a size, which takes 8 bytes. */
export function putLong(bytes: Buffer, at: number, value: number): void {
  bytes.writeUInt32LE(value >>> 0, at);
  bytes.writeInt32LE(Math.floor(value / 2 ** 32), at + 4);
}

function packed(size: 2 | 4 | 8, values: readonly number[]): Buffer {
  const bytes = Buffer.alloc(size * values.length);
  values.forEach((value, i) => (size === 8 ? putLong(bytes, 8 * i, value) : bytes.writeUIntLE(value, size * i, size)));
  return bytes;
}

export const shorts = (...values: number[]): Buffer => packed(2, values);
export const words = (...values: number[]): Buffer => packed(4, values);
export const longs = (...values: number[]): Buffer => packed(8, values);
const padded = (bytes: Buffer): Buffer => Buffer.concat([bytes], paddedTo8(bytes.length));

/** A message with its 8 bytes of type, size and flags in front. */
export function message(type: Message, ...parts: Buffer[]): Buffer {
  const body = padded(Buffer.concat(parts));
  return Buffer.concat([shorts(type, body.length, 0, 0), body]);
}

export const bytesOfType = (type: NumberType): number => Number(type.slice(1)) / 8;

export function numberDatatype(type: NumberType): Buffer {
  const size = bytesOfType(type);
  const sizeAndBits = [words(size), shorts(0, 8 * size)];
  if (type[0] !== 'f') return Buffer.concat([Buffer.of(0x10, type[0] === 'i' ? 0x08 : 0, 0, 0), ...sizeAndBits]);
  const [mantissa, exponent] = size === 4 ? [23, 8] : [52, 11];
  const fields = Buffer.of(mantissa, exponent, 0, mantissa);
  const bias = words(2 ** (exponent - 1) - 1);
  return Buffer.concat([Buffer.of(0x11, 0x20, 8 * size - 1, 0), ...sizeAndBits, fields, bias]);
}

/** ASCII text that is filled with zeros to a fixed size. */
export const fixedTextDatatype = (size: number): Buffer => Buffer.concat([Buffer.of(0x13, 1, 0, 0), words(size)]);

/** The value of a text of any length is a reference to the global heap: the length, an address and an index. */
export const TEXT_REFERENCE_BYTES = 16;

export function textDatatype(charset: 'ascii' | 'utf8'): Buffer {
  const kind = Buffer.of(0x19, 1, Number(charset === 'utf8'), 0);
  return Buffer.concat([kind, words(TEXT_REFERENCE_BYTES), numberDatatype('u8')]);
}

/** With no axes it is a scalar. */
export function dataspace(shape: readonly number[]): Buffer {
  // An axis cannot be shorter than its chunks unless it may grow, so an empty one may.
  const limits = shape.map((length, axis) => (axis === 0 || length === 0 ? UNDEFINED : length));
  return Buffer.concat([
    Buffer.of(1, shape.length, Number(shape.length > 0), 0, 0, 0, 0, 0),
    longs(...shape, ...limits),
  ]);
}

/** Says that unwritten items are zeros, and whether their space is allocated chunk by chunk. */
export const fillValueMessage = (isChunked: boolean): Buffer =>
  message(Message.FillValue, Buffer.of(2, isChunked ? 3 : 2, 2, 1), words(0));

export const contiguousLayoutMessage = (address: number, size: number): Buffer =>
  message(Message.Layout, Buffer.of(3, 1), longs(address, size));

export const chunkedLayoutMessage = (chunk: readonly number[], itemBytes: number): Buffer =>
  message(Message.Layout, Buffer.of(3, 2, chunk.length + 1), longs(UNDEFINED), words(...chunk, itemBytes));

/** Where the index's address stands in a `chunkedLayoutMessage`, and the first axis's length in a dataspace message. */
export const [INDEX_ADDRESS_AT, ROWS_AT] = [11, 16];

function filter(id: number, name: string, ...values: number[]): Buffer {
  const [text, isOptional] = [padded(Buffer.from(`${name}\0`)), 1];
  return Buffer.concat([shorts(id, text.length, isOptional, values.length), text, padded(words(...values))]);
}

/** No message if there is no filter. */
export function filterMessages(
  { shuffle, compression, level }: Filters,
  itemBytes: number,
  chunkBytes: number,
): Buffer[] {
  const filters = shuffle ? [filter(2, 'shuffle', itemBytes)] : [];
  if (compression === 'gzip') filters.push(filter(1, 'deflate', level));
  if (compression === 'zstd') filters.push(filter(32015, 'zstd', level));
  // h5py's filter takes its own version, that of the LZF format, and the size of a chunk.
  if (compression === 'lzf') filters.push(filter(32000, 'lzf', 4, 0x0105, chunkBytes));
  if (filters.length === 0) return [];
  return [message(Message.FilterPipeline, Buffer.of(1, filters.length, 0, 0, 0, 0, 0, 0), ...filters)];
}

/** A scalar attribute. Its value, which takes a multiple of 8 bytes, ends the message. */
export function attributeMessage(name: string, datatype: Buffer, value: Buffer): Buffer {
  const parts = [Buffer.from(`${name}\0`), datatype, dataspace([])];
  return message(Message.Attribute, shorts(1, ...parts.map((part) => part.length)), ...parts.map(padded), value);
}

/** These make an object a group whose links stand in its own header. */
export const GROUP_MESSAGES: readonly Buffer[] = [
  message(Message.LinkInfo, shorts(0), longs(UNDEFINED, UNDEFINED)),
  message(Message.GroupInfo, shorts(0)),
];

/** A hard link with a name in UTF-8, and where in the message the object's address goes. */
export function linkMessage(name: string): [message: Buffer, addressAt: number] {
  const text = Buffer.from(name);
  const start = Buffer.concat([Buffer.of(1, 0x11, 1), shorts(text.length), text]);
  return [message(Message.Link, start, longs(UNDEFINED)), 8 + start.length];
}
