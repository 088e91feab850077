// Builds Rogue files byte by byte, with none of the package's code.
import { scratch } from './files.mjs';

/** `size` bytes that depend on `seed` alone. */
export function payload(size, seed = 0) {
  const bytes = Buffer.alloc(size);
  let state = Math.imul(seed + 1, 0x9e3779b9) | 1;
  for (let i = 0; i < size; i++) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    bytes[i] = state >>> 11;
  }
  return bytes;
}

/** One record. `data` is bytes or text. */
export function record(data, { channel = 0, flags = 0, error = 0 } = {}) {
  const bytes = Buffer.from(data);
  const header = Buffer.from([0, 0, 0, 0, flags, flags >> 8, error, channel]);
  header.writeUInt32LE(bytes.length + 4);
  return Buffer.concat([header, bytes]);
}

/** One record of the legacy format: data for bytes, and by default config and status for text. */
export function legacyRecord(data, type = typeof data === 'string' ? 6 : 0) {
  const bytes = Buffer.from(data);
  const header = Buffer.alloc(4);
  header.writeUInt32LE(type * 2 ** 28 + (type === 0 ? bytes.length / 4 : bytes.length));
  return Buffer.concat([header, bytes]);
}

/** A record of YAML text, on channel 1. */
export const configRecord = (text, channel = 1) => record(text, { channel });

/**
 * The payload of a batch of `parts`, each `{ data, tdest, fUser, lUser }`. `layout` is 'v1', 'v2', 'inverted' or
 * 'unpadded' (inverted, without padding after the data), and `width` the bus width in bytes.
 */
export function batch(layout, parts, { width = 8, sequence = 0 } = {}) {
  const code = Math.log2(width) - 1;
  const pad = (bytes, unit) => Buffer.concat([bytes], Math.ceil(bytes.length / unit) * unit);
  const pieces = parts.flatMap(({ data, tdest = 0, fUser = 0, lUser = 0 }) => {
    const bytes = Buffer.from(data);
    const descriptor = Buffer.from([0, 0, 0, 0, tdest, fUser, lUser, code]);
    descriptor.writeUInt32LE(bytes.length);
    if (layout === 'v2') return [bytes, descriptor.subarray(0, 7)];
    const both = [layout === 'unpadded' ? bytes : pad(bytes, width), pad(descriptor, width)];
    return layout === 'v1' ? both : both.reverse();
  });
  if (layout === 'v1') pieces.unshift(pad(Buffer.from([(code << 4) | 1, sequence]), width));
  if (layout === 'v2') pieces.unshift(Buffer.from([2, sequence]));
  return Buffer.concat(pieces);
}

/** The path of a new file that holds these records. */
export const rogueFile = (records, name = 'run.dat') => scratch(name, Buffer.concat(records));

/** Each record that a FileReader gives, as bytes that last and that compare with those of `record()`. */
export const recordsOf = (reader) => Array.from(reader.records(), ([header, data]) => record(data, header));

export async function recordsOfAsync(reader, options) {
  const records = [];
  for await (const [header, data] of reader.records(options)) records.push(record(data, header));
  return records;
}
