// Scan batches as lines of text, with every value exact.
import { Matrix } from '../fcio/matrix';
import type { Column, ScanField } from '../fcio/scan/fields';
import type { Batch } from '../fcio/scan/file-scan';

type Cell = (row: number) => string;

function csvCell(column: Column | Matrix): Cell {
  return column instanceof Matrix ? (row) => column.row(row).join(' ') : (row) => String(column[row]);
}

// Most JSON parsers would round a 64-bit integer, so it is a string. JSON has no NaN or infinity.
function jsonCell(column: Column | Matrix): Cell {
  if (column instanceof Matrix) return (row) => `[${column.row(row).join(',')}]`;
  if (column instanceof BigInt64Array) return (row) => `"${column[row]}"`;
  return (row) => (Number.isFinite(column[row]) ? String(column[row]) : 'null');
}

function linesOf(length: number, cells: readonly Cell[], prefixes: readonly string[], end: string): string {
  let text = '';
  for (let row = 0; row < length; row++) {
    for (let i = 0; i < cells.length; i++) text += prefixes[i] + cells[i](row);
    text += end;
  }
  return text;
}

/** A waveform is one cell, with spaces between its samples. */
export function csvLines({ length, columns }: Batch, fields: readonly ScanField[]): string {
  const cells = fields.map((field) => csvCell(columns[field]));
  const separators = fields.map((_, i) => (i === 0 ? '' : ','));
  return linesOf(length, cells, separators, '\n');
}

export function jsonLines({ length, columns }: Batch, fields: readonly ScanField[]): string {
  const cells = fields.map((field) => jsonCell(columns[field]));
  const keys = fields.map((field, i) => `${i === 0 ? '{' : ','}"${field}":`);
  return linesOf(length, cells, keys, '}\n');
}
