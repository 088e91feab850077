// Rows as lines of text, with every value exact.
import { Matrix } from '../../../fcio/matrix';
import type { NumberArray } from '../../../rogue/frames/as-array';
import { MOST_DIGITS, putInt64, putNumber, putText, putUnsigned } from './digits';
import { Growing, type RowBatch, type RowColumn, valuesOf } from './rows';

export type TextFormat = 'csv' | 'ndjson';

type Rows = Pick<RowBatch, 'length'> & { columns: object };

const [COMMA, SPACE, QUOTE] = [0x2c, 0x20, 0x22];
const HEX_DIGITS = Buffer.from('0123456789abcdef');

/** A column with the text that stands before each of its cells. All have one shape, which keeps the loop fast. */
interface Cells {
  before: string;
  /** One of these four has the values. Samples have a kind of their own, since there are so many. */
  numbers: Float64Array | undefined;
  samples: Uint16Array | undefined;
  halves: Int32Array | undefined;
  bytes: Uint8Array | undefined;
  isUnsigned: boolean;
  /** For lists: where each row ends, or else the length of all rows. */
  ends: Int32Array | undefined;
  width: number;
  isList: boolean;
}

function cellsOf(column: RowColumn, before: string): Cells {
  const values = valuesOf(column);
  const isList = values !== column;
  const halves = isBig(values) ? new Int32Array(values.buffer, values.byteOffset, 2 * values.length) : undefined;
  const bytes = isBinary(column) ? (values as Uint8Array) : undefined;
  const samples = isList && values instanceof Uint16Array ? values : undefined;
  const isOther = !halves && !bytes && !samples;
  const numbers = !isOther
    ? undefined
    : values instanceof Float64Array
      ? values
      : new Float64Array(values as Int32Array);
  const ends = 'ends' in column ? column.ends : undefined;
  const width = column instanceof Matrix ? column.shape[1] : 1;
  return { before, numbers, samples, halves, bytes, isUnsigned: values instanceof BigUint64Array, ends, width, isList };
}

const isBig = (values: NumberArray): boolean => values instanceof BigInt64Array || values instanceof BigUint64Array;
const isBinary = (column: RowColumn): boolean => 'ends' in column && column.isBinary === true;

/** Writes the lines of one batch, a part at a time. */
export class RowFormatter {
  private readonly isJson: boolean;
  private readonly columns: Cells[];
  private readonly lineEnd: string;
  /** Enough for a line, apart from its lists. */
  private readonly lineBytes: number;
  private row: number = 0;

  constructor(
    private readonly rows: Rows,
    fields: readonly string[],
    format: TextFormat,
  ) {
    const isJson = (this.isJson = format === 'ndjson');
    let closing = '';
    this.columns = fields.map((field, i) => {
      const column = (rows.columns as RowBatch['columns'])[field];
      const [open, close] = !isJson || valuesOf(column) === column ? ['', ''] : isBinary(column) ? '""' : '[]';
      const before = `${closing}${i > 0 ? ',' : isJson ? '{' : ''}${isJson ? `"${field}":` : ''}${open}`;
      closing = close;
      return cellsOf(column, before);
    });
    this.lineEnd = `${closing}${isJson ? '}' : ''}\n`;
    this.lineBytes = this.columns.reduce((sum, { before }) => sum + before.length + MOST_DIGITS, this.lineEnd.length);
  }

  get isDone(): boolean {
    return this.row === this.rows.length;
  }

  /** Appends lines until there are no more, or the text has `bytes` or more. */
  appendTo(text: Growing, bytes: number): void {
    const { columns, lineBytes, lineEnd } = this;
    for (; this.row < this.rows.length && text.length < bytes; this.row++) {
      const lineStart = text.length;
      let out = text.reserve(lineBytes);
      let at = lineStart;
      for (let i = 0; i < columns.length; i++) {
        const cells = columns[i];
        at = putText(out, at, cells.before);
        if (cells.isList) {
          text.length = at;
          at = this.putList(text, cells);
          out = text.memory;
        } else {
          at = this.putValue(out, at, cells, this.row);
        }
      }
      // Readers of CSV pass over a blank line, and would lose the row.
      if (at === lineStart) at = putText(out, at, '""');
      text.length = putText(out, at, lineEnd);
    }
  }

  private putValue(out: Buffer, at: number, { numbers, halves, isUnsigned }: Cells, index: number): number {
    const { isJson } = this;
    // JSON has no NaN or infinity.
    if (numbers)
      return isJson && !Number.isFinite(numbers[index]) ? putText(out, at, 'null') : putNumber(out, at, numbers[index]);
    const [low, high] = [(halves as Int32Array)[2 * index], (halves as Int32Array)[2 * index + 1]];
    // Most JSON parsers would round a 64-bit integer, so it is a string.
    if (isJson) out[at++] = QUOTE;
    at = putInt64(out, at, low, isUnsigned ? high >>> 0 : high);
    if (isJson) out[at++] = QUOTE;
    return at;
  }

  /** A payload is hexadecimal. In CSV an array is one cell, with spaces between its values. */
  private putList(text: Growing, cells: Cells): number {
    const { row } = this;
    const { ends, width, bytes, samples } = cells;
    const [first, end] = ends ? [row && ends[row - 1], ends[row]] : [row * width, (row + 1) * width];
    const out = text.reserve((end - first) * (bytes ? 2 : samples ? 6 : MOST_DIGITS + 1) + this.lineBytes);
    const separator = this.isJson ? COMMA : SPACE;
    let at = text.length;
    for (let i = first; i < end; i++) {
      if (bytes) {
        out[at++] = HEX_DIGITS[bytes[i] >> 4];
        out[at++] = HEX_DIGITS[bytes[i] & 15];
        continue;
      }
      if (i > first) out[at++] = separator;
      at = samples ? putUnsigned(out, at, samples[i]) : this.putValue(out, at, cells, i);
    }
    return at;
  }
}

export function linesOf(rows: Rows, fields: readonly string[], format: TextFormat): string {
  const text = new Growing();
  new RowFormatter(rows, fields, format).appendTo(text, Infinity);
  return text.bytes.toString('latin1');
}
