import type { ChunkStore } from '../hdf5/chunk-store';
import { ITEM_TYPES, Numbers, Rows, type TypeName } from '../hdf5/dataset';
import type { Lh5Object } from './file';

/** A column whose rows differ in length. */
export interface Vectors<Values> {
  values: Values;
  /** Takes `values.rows` after each row. */
  ends: Numbers;
}

const MOST_NUMBERS = 16384;
/** Of a column that has an array in each row. A reader must unpack a whole chunk to get one row. */
const MOST_CHUNK_BYTES = { plain: 1 << 20, packed: 256 << 10 };
/** What the unfinished chunks of all tables may take together, once for the waveforms and once for the rest. */
const MEMORY_BYTES = 48 << 20;
const ROW_BYTES_OF_NUMBERS = 280;

const powerOfTwoWithin = (limit: number): number => 2 ** Math.max(Math.floor(Math.log2(limit)), 0);

/** Makes the columns of one table. */
export class Table {
  readonly object: Lh5Object & { members: Map<string, Lh5Object> } = { kind: 'table', members: new Map() };
  private readonly chunkRows: number;

  /** `siblings` is how many such tables fill at once. */
  constructor(
    private readonly store: ChunkStore,
    private readonly siblings: number = 1,
  ) {
    this.chunkRows = powerOfTwoWithin(Math.min(MEMORY_BYTES / siblings / ROW_BYTES_OF_NUMBERS, MOST_NUMBERS));
  }

  numbers(name: string, type: TypeName, units?: string): Numbers {
    return this.array(name, new Numbers(this.store, type, this.chunkRows), units);
  }

  rows(name: string, type: TypeName, width?: number, units?: string): Rows {
    const bytes = Math.min(MEMORY_BYTES / this.siblings, MOST_CHUNK_BYTES[this.store.codec ? 'packed' : 'plain']);
    const fitting = Math.max(Math.floor(bytes / (ITEM_TYPES[type].bytes * (width ?? 1))), 1);
    return this.array(name, new Rows(this.store, type, Math.min(fitting, this.chunkRows), width), units);
  }

  vectors<Values extends Numbers | Rows>(
    name: string,
    Kind: new (store: ChunkStore, type: TypeName, chunkRows: number) => Values,
    type: TypeName,
    units?: string,
  ): Vectors<Values> {
    const values = new Kind(this.store, type, 2 * this.chunkRows);
    const ends = new Numbers(this.store, 'i64', this.chunkRows);
    this.object.members.set(name, { kind: 'vectors', values, ends, units });
    return { values, ends };
  }

  table(name: string): Table {
    const inner = new Table(this.store, this.siblings);
    this.object.members.set(name, inner.object);
    return inner;
  }

  private array<Data extends Numbers | Rows>(name: string, data: Data, units?: string): Data {
    this.object.members.set(name, { kind: 'array', data, units });
    return data;
  }
}

export function pushVector({ values, ends }: Vectors<Numbers>, items: ArrayLike<number>): void {
  for (let i = 0; i < items.length; i++) values.push(items[i]);
  ends.push(values.rows);
}
