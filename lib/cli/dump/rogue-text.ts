// A record or sub-record as `dump` prints it.
import type { BatchHeader, RogueHeader } from '../../rogue/file/headers';
import { UsageError } from '../exit';
import { formatCount, printable } from '../text';

export interface Row {
  /** The position among the data records; null for a config record. */
  index: number | null;
  header: RogueHeader;
  batch?: BatchHeader;
  data: Buffer;
}

const FIELDS = {
  index: (row) => row.index,
  offset: (row) => row.header.offset,
  channel: (row) => row.header.channel,
  size: (row) => row.data.length,
  flags: (row) => row.header.flags,
  error: (row) => row.header.error,
  tdest: (row) => row.batch?.tdest ?? null,
  fUser: (row) => row.batch?.fUser ?? null,
  lUser: (row) => row.batch?.lUser ?? null,
  data: (row, limit) => row.data.toString('hex', 0, Math.min(limit, row.data.length)),
} satisfies Record<string, (row: Row, limit: number) => number | string | null>;
export type Field = keyof typeof FIELDS;

export function checkFields(names: readonly string[] | undefined, isBatched: boolean): Field[] {
  const known = Object.keys(FIELDS).filter((name) => isBatched || !['tdest', 'fUser', 'lUser'].includes(name));
  const unknown = names?.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new UsageError(`--fields has no '${unknown}' here; it takes ${known.join(', ')}`);
  return (names ?? known) as Field[];
}

/** `limit` is the number of payload bytes to show. */
export function cellsOf(row: Row, fields: readonly Field[], limit: number): (number | string | null)[] {
  return fields.map((field) => FIELDS[field](row, limit));
}

const hex = (value: number, digits: number): string => value.toString(16).padStart(digits, '0');

function* hexLines(bytes: Buffer): Generator<string> {
  for (let at = 0; at < bytes.length; at += 16) {
    const piece = bytes.subarray(at, at + 16);
    const pairs = piece.toString('hex').replace(/../g, '$& ');
    yield `    ${hex(at, 8)}  ${pairs.padEnd(48)} |${piece.toString('latin1').replace(/[^ -~]/g, '.')}|`;
  }
}

/** A line for the header, and below it the payload as a hex dump, or as text if it is config. */
export function* textLines({ index, header, batch, data }: Row, limit: number): Generator<string> {
  const place = `${index === null ? 'config' : `#${index}`}  offset ${header.offset}  channel ${header.channel}`;
  const part = batch ? `  tdest ${batch.tdest}  fUser 0x${hex(batch.fUser, 2)}  lUser 0x${hex(batch.lUser, 2)}` : '';
  yield `${place}  size ${data.length}  flags 0x${hex(header.flags, 4)}  error 0x${hex(header.error, 2)}${part}`;
  if (limit === 0) return;
  // Config text is shortened at the end of a line, since part of a number would read as another number.
  const end = index === null && limit < data.length ? data.lastIndexOf('\n', limit) + 1 : limit;
  const shown = data.subarray(0, Math.min(end, data.length));
  if (index !== null) yield* hexLines(shown);
  else for (const line of String(shown).trimEnd().split('\n')) yield `    ${printable(line)}`;
  if (shown.length < data.length) yield `    and ${formatCount(data.length - shown.length)} more bytes`;
}
