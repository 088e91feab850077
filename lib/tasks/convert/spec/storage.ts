// The step `hdf5_settings` of a proc_spec, which has the options of h5py's create_dataset.
import { bytesOfItem, type LayoutNode, nodesOf, type Storage } from '../lh5/layout';
import type { SpecValue } from './spec-value';

const ZSTD_FILTER = 32015;
const ZSTD_NAME = /^(?:hdf5plugin\.)?zstd(?:\((?:(?:clevel\s*=\s*)?(\d+))?\))?$/i;
/** Each unfinished chunk is held in memory, for every table. */
const MOST_CHUNK_BYTES = 64 << 20;

function levelOf(options: SpecValue, usual: number, least: number, most: number): number {
  const isListOfOne = Array.isArray(options.value) && options.value.length === 1;
  return options.isMissing ? usual : (isListOfOne ? options.items()[0] : options).integer(least, most);
}

function compressionOf(at: SpecValue): Storage {
  const [kind, options] = [at.get('compression'), at.get('compression_opts')];
  const { value } = kind;
  const zstd = typeof value === 'string' ? ZSTD_NAME.exec(value) : null;
  if (value === undefined && options.isMissing) return {};
  if (value === undefined || value === true || value === 'gzip')
    return { compression: 'gzip', level: levelOf(options, 4, 0, 9) };
  if (value === null || value === false) return { compression: 'none' };
  if (value === 'lzf') return { compression: 'lzf' };
  if (zstd || value === ZSTD_FILTER)
    return { compression: 'zstd', level: levelOf(options, Number(zstd?.[1] ?? 3), 1, 22) };
  if (typeof value === 'number' && value <= 9) return { compression: 'gzip', level: kind.integer(0, 9) };
  return kind.expected('gzip, lzf, zstd or null');
}

export function parseStorage(at: SpecValue): Storage {
  at.entries(['compression', 'compression_opts', 'shuffle', 'chunks']);
  const storage = compressionOf(at);
  const [shuffle, chunks] = [at.get('shuffle'), at.get('chunks')];
  if (!shuffle.isMissing)
    storage.shuffle = typeof shuffle.value === 'boolean' ? shuffle.value : shuffle.expected('true or false');
  if (!chunks.isMissing && chunks.value !== true) {
    storage.chunks = (typeof chunks.value === 'number' ? [chunks] : chunks.items()).map((one) =>
      one.integer(1, 2 ** 30),
    );
  }
  return storage;
}

/** Gives the settings to all arrays in `node`. */
export function applyStorage(node: LayoutNode, storage: Storage, at: SpecValue): void {
  for (const [, array] of nodesOf(node)) {
    if (array.kind !== 'array') continue;
    const { chunks } = storage;
    const axes = array.width === undefined ? 1 : 2;
    if (chunks && chunks.length !== axes)
      at.get('chunks').fail(`the array has ${axes === 1 ? 'one axis' : 'two axes'}`);
    if (chunks && chunks[1] > (array.width ?? 0)) at.get('chunks').fail(`a row has only ${array.width} values`);
    if (chunks && chunks[0] * (array.width ?? 1) * bytesOfItem(array.type) > MOST_CHUNK_BYTES) {
      at.get('chunks').fail('so many rows take more than 64 MiB');
    }
    array.storage = { ...array.storage, ...storage };
  }
}
