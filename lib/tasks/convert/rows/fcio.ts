import { setImmediate } from 'node:timers/promises';
import type { OpenSource } from '../../../io/source';
import { Matrix } from '../../../fcio/matrix';
import { COLUMN_TYPES, SCAN_FIELDS, type ScanField } from '../../../fcio/scan/fields';
import { Scan } from '../../../fcio/scan/scan';
import type { Job } from '../job';
import { chooseFields, MismatchError } from '../options';
import type { RowBatch, RowColumn } from './rows';

const DEFAULT_FIELDS = [
  'streamid',
  'eventnumber',
  'type',
  'unix_time_utc_nsec',
  'fpga_time_nsec',
  'trace_idx',
  'card_address',
  'card_channel',
  'fpga_baseline',
  'fpga_energy',
  'dead_time_nsec',
  'life_time_nsec',
];

export function fcioFields({ plan }: Job): string[] {
  if (plan.batched) throw new MismatchError('only Rogue data has batches');
  const defaults = plan.format === 'arrow' ? [...DEFAULT_FIELDS, 'waveform'] : DEFAULT_FIELDS;
  return chooseFields(plan.fields, defaults, ['streamid', ...SCAN_FIELDS], 'FCIO');
}

export function emptyFcioColumn(field: string): RowColumn {
  if (field === 'waveform') return new Matrix(new Uint16Array(), 0, 0, 0, 0);
  return field === 'streamid' ? new Int32Array() : new COLUMN_TYPES[field as ScanField](0);
}

export async function* fcioRows(source: OpenSource, fields: readonly string[], job: Job): AsyncGenerator<RowBatch> {
  const scanned = fields.filter((field) => field !== 'streamid') as ScanField[];
  if (scanned.length === 0) scanned.push('trace_idx');
  // The job's log is the strict one.
  const plan = { ...job.plan, ...job.damageOptions, strict: false, fields: scanned, reuse: true };
  const batches = new Scan([source], plan);
  try {
    let turnedAt = -1;
    for await (const batch of source.isPrompt ? batches[Symbol.iterator]() : batches) {
      const { length, columns, config, path, scanned_bytes } = batch;
      const streamid = new Int32Array(fields.includes('streamid') ? length : 0).fill(config.streamid);
      yield { length, columns: { ...columns, streamid }, config, path };
      if (scanned_bytes === turnedAt) continue;
      await setImmediate();
      job.advance((turnedAt = scanned_bytes));
    }
  } finally {
    batches.close();
  }
}
