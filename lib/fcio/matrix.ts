import { inspect, type InspectOptions } from 'node:util';
import { misuse } from '../common/arguments';
import { makeCloneable } from '../common/cloneable';
import { toPlain } from '../common/json';

/** The typed arrays that a `Matrix` can be made of. */
export type MatrixValues =
  | Int8Array
  | Int16Array
  | Int32Array
  | BigInt64Array
  | Uint8Array
  | Uint16Array
  | Uint32Array
  | BigUint64Array
  | Float32Array
  | Float64Array;

/** Rows of numbers, by default 16-bit samples, that are evenly spaced in memory. It copies nothing, and fits the `ndarray` package. */
export class Matrix<Values extends MatrixValues = Uint16Array> implements Iterable<Values> {
  // These fields are only declared, so that constructing a Matrix costs no more than five assignments.
  declare private readonly words: Values;
  declare private readonly first: number;
  declare private readonly rows: number;
  declare private readonly columns: number;
  declare private readonly rowStride: number;

  /** @internal */
  constructor(words: Values, first: number, rows: number, columns: number, rowStride: number) {
    this.words = words;
    this.first = first;
    this.rows = rows;
    this.columns = columns;
    this.rowStride = rowStride;
  }

  /** The memory from the first value to the last, with whatever lies between the rows. */
  get data(): Values {
    const length = this.rows === 0 ? 0 : (this.rows - 1) * this.rowStride + this.columns;
    return this.view(this.first, length);
  }

  /** The numbers of rows and of columns. */
  get shape(): [rows: number, columns: number] {
    return [this.rows, this.columns];
  }

  /** How far apart in `data` the rows are, and the columns. */
  get stride(): [row: number, column: number] {
    return [this.rowStride, 1];
  }

  /** Where the first value is in `data`. */
  declare readonly offset: number;

  /** A `Buffer` over the same memory as `data`. */
  get bytes(): Buffer {
    const { buffer, byteOffset, byteLength } = this.data;
    return Buffer.from(buffer, byteOffset, byteLength);
  }

  /** One value. A position outside the shape is a `RangeError`. */
  get(row: number, column: number): Values[number] {
    if (!(isIndex(row, this.rows) && isIndex(column, this.columns)))
      throw outsideShape(row, column, this.rows, this.columns);
    return this.words[this.first + row * this.rowStride + column];
  }

  /** One row, as a view. */
  row(row: number): Values {
    if (!isIndex(row, this.rows)) throw outside('row', row, this.rows);
    return this.view(this.first + row * this.rowStride, this.columns);
  }

  /** The rows, each as a view. */
  *[Symbol.iterator](): IterableIterator<Values> {
    for (let row = 0; row < this.rows; row++) yield this.row(row);
  }

  /** A matrix in memory of its own, with no gaps between its rows. Cloning it gives `data`, `shape`, `stride` and `offset`. */
  copy(): Matrix<Values> {
    const words = this.allocate(this.rows * this.columns);
    for (let row = 0; row < this.rows; row++) words.set(this.row(row) as never, row * this.columns);
    return new Matrix(words, 0, this.rows, this.columns, this.columns).cloneable();
  }

  /** @internal */
  cloneable(): Matrix<Values> {
    return makeCloneable(this, ['data', 'shape', 'stride', 'offset']);
  }

  /** The rows as plain arrays. JSON has no 64-bit integers, so those become strings. */
  toJSON(): (Values[number] extends bigint ? string : number)[][] {
    return Array.from(this, toPlain) as never;
  }

  /** @internal */
  [inspect.custom](depth: number, options: InspectOptions): string {
    const title = `Matrix(${this.rows} x ${this.columns})`;
    if (depth < 0) return title;
    // The default of 100 would fill the screen with samples.
    const maxArrayLength = options.maxArrayLength === 100 ? 8 : options.maxArrayLength;
    return `${title} ${inspect([...this], { ...options, depth: 1, maxArrayLength })}`;
  }

  // If the memory has been transferred to another thread, the views are empty.
  private view(first: number, length: number): Values {
    return this.words.length === 0 ? this.allocate(0) : (this.words.subarray(first, first + length) as Values);
  }

  private allocate(length: number): Values {
    return new (this.words.constructor as new (length: number) => Values)(length);
  }
}
Object.defineProperty(Matrix.prototype, 'offset', { value: 0 });

function isIndex(index: number, count: number): boolean {
  return index >>> 0 === index && index < count;
}

function outside(name: string, index: number, count: number): Error {
  if (count === 0 && typeof index === 'number')
    return new RangeError(`${name} ${index} does not exist: the matrix has no ${name}s`);
  return misuse(name, `an integer from 0 to ${count - 1}`, index, typeof index === 'number' ? RangeError : TypeError);
}

function outsideShape(row: number, column: number, rows: number, columns: number): Error {
  return isIndex(row, rows) ? outside('column', column, columns) : outside('row', row, rows);
}
