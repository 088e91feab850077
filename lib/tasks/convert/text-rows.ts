// Rows as lines of text, with every value exact.
import { Matrix } from '../../fcio/matrix';
import { MOST_DIGITS, putInt64, putNumber, putText, putUnsigned } from './digits';
import { Growing, type Payloads, type RowBatch, type RowColumn } from './rows/rows';

export type TextFormat = 'csv' | 'ndjson';

type Rows = Pick<RowBatch, 'length'> & { columns: object };

/** A column with the text that stands before each of its cells. All have one shape, which keeps the loop fast. */
interface Cells {
  before: string;
  numbers: Float64Array | undefined;
  /** Of 64-bit integers. */
  halves: Int32Array | undefined;
  list: Matrix | Payloads | undefined;
}

/** Most JSON parsers would round a 64-bit integer, so it is a string. */
function jsonBrackets(column: RowColumn): readonly [string, string] {
  if (column instanceof Matrix) return ['[', ']'];
  return column instanceof BigInt64Array || 'ends' in column ? ['"', '"'] : ['', ''];
}

function cellsOf(column: RowColumn, before: string): Cells {
  const cells: Cells = { before, numbers: undefined, halves: undefined, list: undefined };
  if (column instanceof Matrix || 'ends' in column) cells.list = column;
  else if (column instanceof BigInt64Array)
    cells.halves = new Int32Array(column.buffer, column.byteOffset, 2 * column.length);
  else cells.numbers = column instanceof Float64Array ? column : new Float64Array(column);
  return cells;
}

/** A payload is hexadecimal. In CSV a waveform is one cell, with spaces between its samples. */
function putList(text: Growing, list: Matrix | Payloads, row: number, separator: number, spare: number): void {
  if (!(list instanceof Matrix)) {
    const hex = Buffer.from(list.bytes.subarray(row && list.ends[row - 1], list.ends[row])).toString('hex');
    text.length += text.reserve(hex.length + spare).write(hex, text.length, 'latin1');
    return;
  }
  const samples = list.row(row);
  const out = text.reserve(6 * samples.length + spare);
  let at = text.length;
  for (let i = 0; i < samples.length; i++) {
    if (i > 0) out[at++] = separator;
    at = putUnsigned(out, at, samples[i]);
  }
  text.length = at;
}

/** Appends a line for each row. */
export function formatRows(text: Growing, rows: Rows, fields: readonly string[], format: TextFormat): void {
  const isJson = format === 'ndjson';
  let closing = '';
  const columns = fields.map((field, i) => {
    const column = (rows.columns as RowBatch['columns'])[field];
    const [open, close] = isJson ? jsonBrackets(column) : ['', ''];
    const before = `${closing}${i > 0 ? ',' : isJson ? '{' : ''}${isJson ? `"${field}":` : ''}${open}`;
    closing = close;
    return cellsOf(column, before);
  });
  const end = `${closing}${isJson ? '}' : ''}\n`;
  const lineBytes = columns.reduce((sum, { before }) => sum + before.length + MOST_DIGITS, end.length);
  for (let row = 0; row < rows.length; row++) {
    let out = text.reserve(lineBytes);
    let at = text.length;
    for (let i = 0; i < columns.length; i++) {
      const { before, numbers, halves, list } = columns[i];
      at = putText(out, at, before);
      if (numbers) {
        // JSON has no NaN or infinity.
        at = isJson && !Number.isFinite(numbers[row]) ? putText(out, at, 'null') : putNumber(out, at, numbers[row]);
      } else if (halves) {
        at = putInt64(out, at, halves[2 * row], halves[2 * row + 1]);
      } else if (list) {
        text.length = at;
        putList(text, list, row, isJson ? 0x2c : 0x20, lineBytes);
        [out, at] = [text.memory, text.length];
      }
    }
    text.length = putText(out, at, end);
  }
}

export function linesOf(rows: Rows, fields: readonly string[], format: TextFormat): string {
  const text = new Growing();
  formatRows(text, rows, fields, format);
  return text.bytes.toString('latin1');
}
