// LEGEND's data model over HDF5: every object has a `datatype` attribute that says how to read it.
import { fstatSync } from 'node:fs';
import { ChunkStore } from '../hdf5/chunk-store';
import { type Dataset, ITEM_TYPES, type TypeName } from '../hdf5/dataset';
import { adoptChunks, claimSpace, type Codec, STAND_IN_FILTER_WORDS } from '../hdf5/format';
import type { Hdf5File, Hdf5Library } from '../hdf5/library';
import type { PendingFile } from '../pending-file';
import { WriteQueue } from '../write-queue';

export type Lh5Object = { units?: string } & (
  | { kind: 'struct' | 'table'; members: Map<string, Lh5Object> }
  | { kind: 'array'; data: Dataset }
  | { kind: 'vectors'; values: Dataset; ends: Dataset }
  | { kind: 'scalar'; type: TypeName; bytes: Uint8Array }
  | { kind: 'string'; text: string }
);

type Entry = [path: string, object: Lh5Object];

function datatypeOf(object: Lh5Object): string {
  switch (object.kind) {
    case 'struct':
    case 'table':
      return `${object.kind}{${[...object.members.keys()].sort().join()}}`;
    case 'array': {
      const { typeName, width } = object.data;
      const item = typeName === 'label' ? 'string' : typeName === 'bool' ? 'bool' : 'real';
      return width === undefined ? `array<1>{${item}}` : `array_of_equalsized_arrays<1,1>{${item}}`;
    }
    case 'vectors':
      return 'array<1>{array<1>{real}}';
    case 'scalar':
      return 'real';
    case 'string':
      return 'string';
  }
}

function membersOf(object: Lh5Object): Iterable<Entry> {
  if (object.kind !== 'vectors') return 'members' in object ? object.members : [];
  return [
    ['cumulative_length', { kind: 'array', data: object.ends }],
    ['flattened_data', { kind: 'array', data: object.values }],
  ];
}

function* walk(members: Iterable<Entry>, parent: string = ''): Generator<Entry> {
  for (const [name, object] of members) {
    yield [`${parent}/${name}`, object];
    yield* walk(membersOf(object), `${parent}/${name}`);
  }
}

/** An LH5 file while its objects grow. */
export class Lh5File {
  readonly store: ChunkStore;
  private readonly members: Map<string, Lh5Object> = new Map();
  /** What the root's datatype lists. */
  private readonly listed: string[] = [];

  constructor(
    private readonly library: Hdf5Library,
    private readonly file: PendingFile,
    codec: Codec | undefined,
    threads: number,
  ) {
    this.edit('create');
    this.store = new ChunkStore(new WriteQueue(file), codec, threads);
    this.store.out.reserve(fstatSync(file.fd).size);
  }

  /** Adds the object at `name` or `group/name`, or with `_1`, `_2`… after that if it is taken. Returns its path. */
  add(path: string, object: Lh5Object): string {
    const [first, second] = path.split('/');
    const members = second === undefined ? this.members : this.group(first);
    let suffix = '';
    for (let n = 1; members.has((second ?? first) + suffix); n++) suffix = `_${n}`;
    members.set((second ?? first) + suffix, object);
    return path + suffix;
  }

  /** As in legend-daq2lh5's files, the root lists only the groups of tables, and one object of choice. */
  list(name: string): void {
    if (!this.listed.includes(name)) this.listed.push(name);
  }

  async finish(signal: AbortSignal | undefined): Promise<void> {
    const { store, file } = this;
    const entries = [...walk(this.members)];
    const datasets = entries.flatMap(([, object]) => (object.kind === 'array' ? [object.data] : []));
    for (const data of datasets) {
      data.end();
      if (store.isFull) await store.room();
    }
    await store.flush();
    signal?.throwIfAborted();
    const indices = datasets.map((data) => data.finishIndex());
    claimSpace(file, store.out.end);
    const headers: number[] = [];
    this.edit('extend', (hdf5) => {
      hdf5.setAttribute('/', 'datatype', `struct{${this.listed.sort().join()}}`);
      for (const entry of entries) this.create(hdf5, entry, headers);
    });
    datasets.forEach((data, i) => adoptChunks(file, headers[i], indices[i], data.type.bytes, store.codec));
  }

  /** Ends its threads, whether it is finished or not. */
  async close(): Promise<void> {
    this.store.close();
    await this.store.out.settle();
  }

  private group(name: string): Map<string, Lh5Object> {
    const group = this.members.get(name) ?? { kind: 'struct', members: new Map() };
    this.members.set(name, group);
    this.list(name);
    return (group as { members: Map<string, Lh5Object> }).members;
  }

  private create(hdf5: Hdf5File, [path, object]: Entry, headers: number[]): void {
    if (object.kind === 'array') {
      const { type, rows, chunkRows, width } = object.data;
      const shape = width === undefined ? [rows] : [rows, width];
      const chunk = width === undefined ? [chunkRows] : [chunkRows, Math.max(width, 1)];
      headers.push(hdf5.createChunked(path, type, shape, chunk, this.store.codec ? STAND_IN_FILTER_WORDS : 0));
    } else if (object.kind === 'scalar') {
      hdf5.createScalar(path, ITEM_TYPES[object.type], object.bytes);
    } else if (object.kind === 'string') {
      hdf5.createText(path, object.text);
    } else {
      hdf5.createGroup(path);
    }
    hdf5.setAttribute(path, 'datatype', datatypeOf(object));
    if (object.units) hdf5.setAttribute(path, 'units', object.units);
  }

  private edit(mode: 'create' | 'extend', work?: (hdf5: Hdf5File) => void): void {
    try {
      this.library.edit(this.file.temporaryPath, mode, work);
    } catch (cause) {
      // The library's report is a page long, and has the system's words in it.
      const { message } = cause as Error;
      const reason = /error message = '([^']*)'/.exec(message)?.[1] ?? /#000: .*\(\): (.*)/.exec(message)?.[1];
      throw new Error(`${this.file.path}: cannot be written: ${reason ?? message}`, { cause });
    }
  }
}
