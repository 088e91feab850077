import { Matrix } from '../../fcio/matrix';
import type { FrameChunk, NativeFrameScanner } from '../../native/frames';
import { arrayTypeOf, type ArrayOf, needsSwap, type NumberArray, type NumberType } from './as-array';
import type { LayoutField } from './layout';

/** The columns that `scanFrames` can give of a record's header. The last four need `batched`. */
export interface HeaderColumns {
  /** Where the record's header starts in its file. */
  offset: Float64Array;
  /** The record's channel. In the legacy format it is the record's type. */
  channel: Uint8Array;
  /** The record's flags. */
  flags: Uint16Array;
  /** The record's error byte. */
  error: Uint8Array;
  /** The bytes of the payload, or with `batched` of the sub-frame. */
  size: Uint32Array;
  /** The sub-frame's destination. */
  tdest: Uint8Array;
  /** The sub-frame's first user byte. */
  fUser: Uint8Array;
  /** The sub-frame's last user byte. */
  lUser: Uint8Array;
  /** The batch's bus width in bytes. */
  width: Uint8Array;
}

/** The name of a column of `HeaderColumns`. */
export type HeaderField = keyof HeaderColumns;

const HEADER_TYPES = {
  offset: 'float64',
  channel: 'uint8',
  flags: 'uint16',
  error: 'uint8',
  size: 'uint32',
  tdest: 'uint8',
  fUser: 'uint8',
  lUser: 'uint8',
  width: 'uint8',
} as const satisfies Record<HeaderField, NumberType>;

export function headerFields(isBatched: boolean): HeaderField[] {
  return [
    'offset',
    'channel',
    'flags',
    'error',
    'size',
    ...(isBatched ? (['tdest', 'fUser', 'lUser', 'width'] as const) : []),
  ];
}

/** A column by its name, with the field of the header or of the layout that fills it. */
export type ColumnSource = readonly [name: string, field: HeaderField | LayoutField];

/** Rows of any lengths. Row i ends at `ends[i]` in `values`, and the next row starts there. */
export interface Lists {
  values: NumberArray;
  ends: Int32Array;
}

export type FrameColumn = NumberArray | Matrix<NumberArray> | Lists;

const typeOf = (field: HeaderField | LayoutField): NumberType =>
  typeof field === 'string' ? HEADER_TYPES[field] : field.type;

/** A column with no rows. That of the `[]` field is `Lists`. */
export function emptyColumn(field: HeaderField | LayoutField): FrameColumn {
  const values = new (arrayTypeOf(typeOf(field)))(0);
  if (typeof field === 'string' || !field.isArray) return values;
  return field.count ? new Matrix(values, 0, 0, field.count, field.count) : { values, ends: new Int32Array() };
}

/** Fetches a chunk's columns from the scanner, and divides them into batches. */
export class ChunkColumns {
  private readonly rest: LayoutField | undefined;
  /** By the column's position, and last the sizes. */
  private readonly keptMemory: ArrayBuffer[] = [];
  private whole: NumberArray[] = [];
  private sizes: Uint32Array = new Uint32Array();
  /** How many values the `[]` field has before `restRow`. Batches come in order, so both only grow. */
  private restStart: number = 0;
  private restRow: number = 0;

  constructor(
    private readonly sources: readonly ColumnSource[],
    private readonly fixedBytes: number,
    private readonly reuses: boolean,
  ) {
    this.rest = sources.map(([, field]) => field).find((field) => typeof field !== 'string' && !field.count) as
      LayoutField | undefined;
  }

  fetch(scanner: NativeFrameScanner, { rows, payloadBytes }: FrameChunk): void {
    this.whole = this.sources.map(([, field], i) => {
      if (typeof field === 'string') {
        const values = this.allocate(i, HEADER_TYPES[field], rows);
        scanner.copyHeader(values, field);
        return values;
      }
      const { type, count, itemBytes, bytesBefore, isAfterRest } = field;
      const values = this.allocate(i, type, count ? rows * count : (payloadBytes - rows * this.fixedBytes) / itemBytes);
      scanner.copyField(values, bytesBefore, (count ?? 0) * itemBytes, isAfterRest, needsSwap(type) ? itemBytes : 0);
      return values;
    });
    if (!this.rest) return;
    this.sizes = this.allocate(this.sources.length, 'uint32', rows);
    scanner.copyHeader(this.sizes, 'size');
    this.restStart = this.restRow = 0;
  }

  /** The first row after `first` whose `[]` column has another length, or `end`. */
  endOfEqualRows(first: number, end: number): number {
    if (!this.rest) return end;
    const { sizes } = this;
    let row = first + 1;
    while (row < end && sizes[row] === sizes[first]) row++;
    return row;
  }

  /** The rows from `first` up to `end`. The `[]` column is a matrix if `areEqual`, and otherwise `Lists`. */
  slice(first: number, end: number, areEqual: boolean): Record<string, FrameColumn> {
    const columns: Record<string, FrameColumn> = {};
    this.sources.forEach(([name, field], i) => {
      const values = this.whole[i];
      if (typeof field === 'string' || !field.isArray) columns[name] = values.subarray(first, end);
      else if (field.count)
        columns[name] = new Matrix(values, first * field.count, end - first, field.count, field.count);
      else columns[name] = this.sliceRest(values, first, end, areEqual);
    });
    return columns;
  }

  private sliceRest(values: NumberArray, first: number, end: number, areEqual: boolean): FrameColumn {
    const { sizes, fixedBytes } = this;
    const lengthOf = (row: number): number => (sizes[row] - fixedBytes) / values.BYTES_PER_ELEMENT;
    let start = this.restStart;
    for (let row = this.restRow; row < first; row++) start += lengthOf(row);
    this.restRow = end;
    if (areEqual) {
      const width = lengthOf(first);
      this.restStart = start + (end - first) * width;
      return new Matrix(values, start, end - first, width, width);
    }
    const ends = new Int32Array(end - first);
    let count = 0;
    for (let row = first; row < end; row++) ends[row - first] = count += lengthOf(row);
    this.restStart = start + count;
    return { values: values.subarray(start, start + count), ends };
  }

  private allocate<Type extends NumberType>(index: number, type: Type, length: number): ArrayOf<Type> {
    const Values = arrayTypeOf(type);
    const bytes = length * Values.BYTES_PER_ELEMENT;
    let memory = this.keptMemory.at(index);
    // The memory need not be cleared, since the scanner fills every byte that the batch can show.
    if (!this.reuses) memory = Buffer.allocUnsafeSlow(bytes).buffer;
    else if (!memory || memory.byteLength < bytes || memory.byteLength === 0) {
      memory = this.keptMemory[index] = new ArrayBuffer(Math.ceil(1.25 * bytes));
    }
    return new Values(memory, 0, length) as ArrayOf<Type>;
  }
}
