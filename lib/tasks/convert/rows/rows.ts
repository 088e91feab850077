// Rows as the formats with one table take them, from FCIO and from Rogue alike.
import { bytesOf } from '../../../common/buffers';
import { Matrix } from '../../../fcio/matrix';
import type { NumberArray } from '../../../rogue/frames/as-array';
import type { Lists } from '../../../rogue/frames/columns';
import type { Job, JobInput } from '../job';
import type { TableOutput } from './output';

/** A number for each row, a matrix with no gaps, or rows of any lengths. With `isBinary` those are whole payloads. */
export type RowColumn = NumberArray | Matrix<NumberArray> | (Lists & { isBinary?: boolean });

/** It is valid only until the next one is made. */
export interface RowBatch {
  length: number;
  columns: Readonly<Record<string, RowColumn>>;
  path: string;
}

/** Makes the rows of one kind of input. */
export interface RowSource {
  readonly fields: readonly string[];
  rowsOf(input: JobInput): AsyncIterable<RowBatch>;
  /** After the last input. If no input had rows, it gives an empty batch, from which a format learns the types. */
  finish(): RowBatch | undefined;
}

/** What a table says about its rows. */
export class TableMetadata {
  /** JSON or plain text, by keys such as `daqio.config`. Most are set before the first batch, and some after the last. */
  readonly entries: Map<string, string> = new Map();
  private configs: [firstRow: number, json: string][] = [];

  /** Records that the rows from `firstRow` on have another config or file. */
  addConfig(firstRow: number, path: string, json: string): void {
    if (!this.entries.has('daqio.config')) this.entries.set('daqio.config', json);
    this.configs.push([firstRow, `{"first_row":${firstRow},"path":${JSON.stringify(path)},"config":${json}}`]);
  }

  /** The entries of `daqio.configs` for the rows before `endRow` that have not been taken yet. */
  takeConfigs(endRow: number): string[] {
    const taken = this.configs.filter(([firstRow]) => firstRow < endRow);
    this.configs = this.configs.slice(taken.length);
    return taken.map(([, json]) => json);
  }
}

/** Writes a table in one format. */
export interface RowSink {
  /** The first batch, which may be empty, decides the types. */
  add(batch: RowBatch): Promise<void>;
  finish(): Promise<void>;
  /** Releases what the sink holds, finished or not. */
  close?(): void;
}

export interface Table {
  job: Job;
  fields: readonly string[];
  metadata: TableMetadata;
  output: TableOutput;
}

export type RowSinkFactory = (table: Table) => RowSink | Promise<RowSink>;

/** All of a column's numbers, row after row. */
export function valuesOf(column: RowColumn): NumberArray {
  return column instanceof Matrix ? column.data : 'ends' in column ? column.values : column;
}

export interface ValueType {
  isFloat: boolean;
  isSigned: boolean;
  bits: 8 | 16 | 32 | 64;
  /** Nanoseconds since 1970, in UTC. */
  isTimestamp: boolean;
}

export function valueTypeOf(name: string, column: RowColumn): ValueType {
  const values = valuesOf(column);
  const arrayName = values[Symbol.toStringTag];
  return {
    isFloat: arrayName.startsWith('Float'),
    isSigned: !arrayName.includes('Uint'),
    bits: (8 * values.BYTES_PER_ELEMENT) as ValueType['bits'],
    isTimestamp: name === 'unix_time_utc_nsec' && values instanceof BigInt64Array,
  };
}

/** Bytes that grow, and keep their memory when they are emptied. */
export class Growing {
  memory: Buffer = Buffer.alloc(0);
  length: number = 0;

  get bytes(): Buffer {
    return this.memory.subarray(0, this.length);
  }

  /** Makes room for so many more. */
  reserve(count: number): Buffer {
    if (this.length + count > this.memory.length) {
      const larger = Buffer.allocUnsafeSlow(Math.max(this.length + count, 2 * this.memory.length));
      this.memory.copy(larger, 0, 0, this.length);
      this.memory = larger;
    }
    return this.memory;
  }

  append(bytes: Uint8Array): void {
    this.reserve(bytes.length).set(bytes, this.length);
    this.length += bytes.length;
  }
}

/** Gathers one column of small batches, until they make a large one. */
export class StagedColumn {
  rows: number = 0;
  private readonly values: Growing = new Growing();
  private readonly ends: Growing = new Growing();
  private readonly ValueArray: new (memory: ArrayBufferLike, start: number, length: number) => NumberArray;
  private readonly itemBytes: number;

  constructor(example: RowColumn) {
    this.ValueArray = valuesOf(example).constructor as typeof this.ValueArray;
    this.itemBytes = valuesOf(example).BYTES_PER_ELEMENT;
  }

  get bytes(): number {
    return this.values.length + this.ends.length;
  }

  add(column: RowColumn, rows: number): void {
    if (column instanceof Matrix || 'ends' in column) {
      const start = this.values.length / this.itemBytes;
      const ends = new Int32Array(this.ends.reserve(4 * rows).buffer, this.ends.length, rows);
      const width = column instanceof Matrix ? column.shape[1] : 0;
      if ('ends' in column) for (let row = 0; row < rows; row++) ends[row] = start + column.ends[row];
      else for (let row = 0; row < rows; row++) ends[row] = start + (row + 1) * width;
      this.ends.length += 4 * rows;
    }
    this.values.append(bytesOf(valuesOf(column)));
    this.rows += rows;
  }

  /** Empties the stage. The result is valid until the next `add`, and `ends` is empty for a column of numbers. */
  take(): Lists {
    const values = new this.ValueArray(this.values.memory.buffer, 0, this.values.length / this.itemBytes);
    const ends = new Int32Array(this.ends.memory.buffer, 0, this.ends.length / 4);
    this.rows = this.values.length = this.ends.length = 0;
    return { values, ends };
  }
}
