// Makes and takes apart compressed files, with none of the package's code.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { scratch } from './files.mjs';

/** The frames that a .zst file's seek table lists: where each starts in the file and in the content, and its sizes. */
export function framesOf(bytes) {
  if (bytes.readUInt32LE(bytes.length - 4) !== 0x8f92eab1) throw new Error('the file has no seek table');
  const count = bytes.readUInt32LE(bytes.length - 9);
  const entryBytes = bytes[bytes.length - 5] & 0x80 ? 12 : 8;
  let [at, contentAt] = [0, 0];
  return Array.from({ length: count }, (_, i) => {
    const entry = bytes.length - 9 - (count - i) * entryBytes;
    const [size, contentSize] = [bytes.readUInt32LE(entry), bytes.readUInt32LE(entry + 4)];
    return { at: (at += size) - size, size, contentAt: (contentAt += contentSize) - contentSize, contentSize };
  });
}

export function withoutTable(bytes) {
  const { at, size } = framesOf(bytes).at(-1);
  return bytes.subarray(0, at + size);
}

/** One zstd frame of uncompressed blocks, with no checksum, which does not declare its size. */
export function storedFrame(content) {
  const parts = [Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0, 0x38])];
  for (let at = 0; at === 0 || at < content.length; at += 100_000) {
    const block = content.subarray(at, at + 100_000);
    const header = Buffer.alloc(3);
    header.writeUIntLE((block.length << 3) | Number(at + 100_000 >= content.length), 0, 3);
    parts.push(header, block);
  }
  return Buffer.concat(parts);
}

/** Each `size` bytes of the content, compressed alone. */
export const inPieces = (content, size, compress) =>
  Array.from({ length: Math.ceil(content.length / size) }, (_, i) =>
    compress(content.subarray(i * size, (i + 1) * size)),
  );

export const gzip = (content) => gzipSync(content, { level: 1 });

// Building the addon needs Python anyway, and its standard library has both formats.
function withPython(expression, content) {
  const path = scratch('content', content);
  const code = `import bz2, lzma, sys; data = open(sys.argv[1], 'rb').read(); open(sys.argv[1], 'wb').write(${expression})`;
  return spawnSync('python3', ['-c', code, path]).status === 0 ? readFileSync(path) : undefined;
}

export const bzip2 = (content) => withPython('bz2.compress(data, 1)', content);
export const xz = (content) => withPython('lzma.compress(data, preset=0)', content);
export const needsPython = { skip: !xz(Buffer.alloc(1)) && 'there is no python3 with bz2 and lzma' };
