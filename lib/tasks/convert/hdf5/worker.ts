// The thread in which the HDF5 library runs.
import { readFileSync } from 'node:fs';
import { type MessagePort, parentPort } from 'node:worker_threads';
import { type Hdf5File, Hdf5Library, type ItemType } from './library';

/** A group, or a dataset if it has a `text`, `bytes` or a `shape`. */
export interface Hdf5Object {
  path: string;
  attributes: Record<string, string | undefined>;
  text?: string;
  type?: ItemType;
  bytes?: Uint8Array;
  shape?: number[];
  chunk?: number[];
  filterWords?: number;
}

/** Without objects: an empty file is made, and its bytes come back. With them: each dataset's address does. */
export interface Request {
  path: string;
  objects?: Hdf5Object[];
}

export interface Reply {
  value?: Uint8Array | number[];
  failure?: { message: string; code?: string };
}

function create(
  file: Hdf5File,
  { path, attributes, text, type, bytes, shape, chunk, filterWords = 0 }: Hdf5Object,
): number[] {
  const headers = type && shape && chunk ? [file.createChunked(path, type, shape, chunk, filterWords)] : [];
  if (type && bytes) file.createScalar(path, type, bytes);
  else if (text !== undefined) file.createText(path, text);
  else if (!type && path !== '/') file.createGroup(path);
  for (const [name, value] of Object.entries(attributes)) if (value) file.setAttribute(path, name, value);
  return headers;
}

// The library is compiled as it is first used, which is better done while the chunks are written than after.
const REHEARSAL: Hdf5Object[] = [
  { path: '/group', attributes: { name: 'value' } },
  { path: '/group/data', attributes: {}, type: { kind: 'signed', bytes: 4 }, shape: [2], chunk: [1], filterWords: 1 },
];

function answer(library: Hdf5Library, { path, objects }: Request): Uint8Array | number[] {
  if (objects) return library.edit(path, 'extend', (file) => objects.flatMap((object) => create(file, object)));
  library.edit(path, 'create', () => undefined);
  const empty = new Uint8Array(readFileSync(path));
  answer(library, { path, objects: REHEARSAL });
  return empty;
}

const port = parentPort as MessagePort;
port.on('message', (request: Request) => {
  void Hdf5Library.load()
    .then((library) => ({ value: answer(library, request) }))
    .catch(({ message, code }: NodeJS.ErrnoException) => ({ failure: { message, code } }))
    .then((reply: Reply) => port.postMessage(reply));
});
