import { setImmediate } from 'node:timers/promises';
import type { OpenSource } from '../../../io/source';
import { FileReader } from '../../../rogue/file/file-reader';
import type { BatchedRecord, RogueRecord } from '../../../rogue/file/headers';
import type { Job } from '../job';
import { chooseFields, MismatchError } from '../options';
import { Growing, type RowBatch, type RowColumn } from './rows';

const MOST_ROWS = 16384;
const MOST_BYTES = 1 << 20;
const HEADER_FIELDS = ['offset', 'channel', 'flags', 'error', 'size'];
const BATCH_FIELDS = ['tdest', 'fUser', 'lUser', 'width'];

/** A column for every field. With batches, `size` is the sub-frame's. */
class Records {
  length: number = 0;
  readonly payloads: Growing = new Growing();
  private readonly ends: Int32Array;
  private readonly columns;

  constructor(rows: number) {
    const bytes = (): Uint8Array => new Uint8Array(rows);
    this.ends = new Int32Array(rows);
    this.columns = {
      ...{ offset: new BigInt64Array(rows), channel: bytes(), flags: new Uint16Array(rows), error: bytes() },
      ...{ size: new Uint32Array(rows), tdest: bytes(), fUser: bytes(), lUser: bytes(), width: bytes() },
    };
  }

  add(record: RogueRecord | BatchedRecord, keepsPayload: boolean): void {
    const [{ columns }, row, [header]] = [this, this.length++, record];
    const data = record.length === 2 ? record[1] : record[2];
    columns.offset[row] = BigInt(header.offset);
    columns.channel[row] = header.channel;
    columns.flags[row] = header.flags;
    columns.error[row] = header.error;
    columns.size[row] = data.length;
    if (record.length === 3) {
      columns.tdest[row] = record[1].tdest;
      columns.fUser[row] = record[1].fUser;
      columns.lUser[row] = record[1].lUser;
      columns.width[row] = record[1].width;
    }
    if (keepsPayload) this.payloads.append(data);
    this.ends[row] = this.payloads.length;
  }

  take(path: string): RowBatch {
    const { length } = this;
    const headers = Object.entries(this.columns).map(([name, column]) => [name, column.subarray(0, length)] as const);
    const payload = { bytes: this.payloads.bytes, ends: this.ends.subarray(0, length) };
    this.length = this.payloads.length = 0;
    return { length, path, columns: { ...Object.fromEntries(headers), payload } };
  }
}

export function rogueFields({ plan }: Job): string[] {
  if (plan.streamid !== undefined) throw new MismatchError('Rogue data has channels, and no streams');
  const scalars = plan.batched ? [...HEADER_FIELDS, ...BATCH_FIELDS] : HEADER_FIELDS;
  const all = [...scalars, 'payload'];
  return chooseFields(plan.fields, plan.format === 'arrow' ? all : scalars, all, 'Rogue data');
}

export function emptyRogueColumn(field: string): RowColumn {
  return new Records(0).take('').columns[field];
}

export async function* rogueRows(source: OpenSource, fields: readonly string[], job: Job): AsyncGenerator<RowBatch> {
  const { batched = false, channels, firstEvent = 0, endEvent = Infinity, signal } = job.plan;
  const { name } = source.identity;
  const reader = new FileReader(source, { ...job.damageOptions, batched, channels, signal });
  const [records, keepsPayload] = [new Records(MOST_ROWS), fields.includes('payload')];
  let [position, turnedAt] = [0, 0];
  try {
    for await (const record of endEvent > 0 ? reader.records() : []) {
      if (position++ >= firstEvent) records.add(record, keepsPayload);
      if (position >= endEvent) break;
      const { offset } = record[0];
      if (records.length === MOST_ROWS || records.payloads.length >= MOST_BYTES) yield records.take(name);
      if (offset < turnedAt + MOST_BYTES) continue;
      job.advance((turnedAt = offset));
      await setImmediate();
    }
    if (records.length > 0) yield records.take(name);
  } finally {
    reader.close();
  }
}
