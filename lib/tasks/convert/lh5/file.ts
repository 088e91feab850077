// LEGEND's data model over HDF5: every object has a `datatype` attribute that says how to read it.
import { ChunkStore } from '../hdf5/chunk-store';
import { type Dataset, ITEM_TYPES, type TypeName } from '../hdf5/dataset';
import { adoptChunks, type Codec, HEAD_BYTES, STAND_IN_FILTER_WORDS } from '../hdf5/format';
import { Layout } from '../hdf5/layout';
import type { Hdf5Object } from '../hdf5/worker';
import type { PendingFile } from '../pending-file';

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

function contentOf(object: Lh5Object): Partial<Hdf5Object> {
  if (object.kind === 'string') return { text: object.text };
  if (object.kind === 'scalar') return { type: ITEM_TYPES[object.type], bytes: object.bytes };
  if (object.kind !== 'array') return {};
  const { type, rows, chunkRows, width } = object.data;
  if (width === undefined) return { type, shape: [rows], chunk: [chunkRows] };
  return { type, shape: [rows, width], chunk: [chunkRows, Math.max(width, 1)] };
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
  readonly layout: Layout;
  private readonly members: Map<string, Lh5Object> = new Map();
  /** What the root's datatype lists. */
  private readonly listed: string[] = [];

  constructor(
    private readonly file: PendingFile,
    codec: Codec | undefined,
    threads: number,
    private readonly signal: AbortSignal | undefined,
  ) {
    this.layout = new Layout(file, signal);
    this.store = new ChunkStore(file, codec, threads);
    file.reserve(HEAD_BYTES);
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

  async finish(): Promise<void> {
    const { store, file, signal } = this;
    const datasets: Dataset[] = [];
    for (const [, object] of walk(this.members)) if (object.kind === 'array') datasets.push(object.data);
    for (const data of datasets) {
      signal?.throwIfAborted();
      data.end();
      if (store.isFull) await store.room();
    }
    await store.flush();
    const indices = datasets.map((data) => data.finishIndex());
    const headers = await this.layout.create(this.objects(), file.end);
    datasets.forEach((data, i) => adoptChunks(file, headers[i], indices[i], data.type.bytes, store.codec));
  }

  /** Ends its threads, whether it is finished or not. */
  async close(): Promise<void> {
    this.store.close();
    await this.layout.close();
  }

  private group(name: string): Map<string, Lh5Object> {
    const group = this.members.get(name) ?? { kind: 'struct', members: new Map() };
    this.members.set(name, group);
    this.list(name);
    return (group as { members: Map<string, Lh5Object> }).members;
  }

  private *objects(): Generator<Hdf5Object> {
    yield { path: '/', attributes: { datatype: `struct{${this.listed.sort().join()}}` } };
    const filterWords = this.store.codec ? STAND_IN_FILTER_WORDS : 0;
    for (const [path, object] of walk(this.members)) {
      yield {
        path,
        attributes: { datatype: datatypeOf(object), units: object.units },
        filterWords,
        ...contentOf(object),
      };
    }
  }
}
