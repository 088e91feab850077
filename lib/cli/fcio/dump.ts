import type { OpenSource } from '../../io/source';
import { linesOf } from '../../tasks/convert/text-rows';
import { Tags } from '../../fcio/constants';
import type { FCIO } from '../../fcio/reader/fcio';
import { SCAN_FIELDS, type ScanField } from '../../fcio/scan/fields';
import type { Batch } from '../../fcio/scan/file-scan';
import { scan } from '../../fcio/scan/scan';
import { isEvent } from '../../fcio/table';
import type { DumpOptions } from '../dump';
import { reportDamage, tell, UsageError } from '../exit';
import { tellOfSilence } from '../input';
import { print, printLines } from '../output';
import { judgeEnd, openReader, skipTo } from './reader';
import { describeRecord, recordFields } from './record-text';

const DEFAULT_FIELDS: readonly ScanField[] = [
  'eventnumber',
  'unix_time_utc_nsec',
  'trace_idx',
  'card_address',
  'card_channel',
  'fpga_baseline',
  'fpga_energy',
];

function checkFields(names: readonly string[]): ScanField[] {
  const unknown = names.find((name) => !SCAN_FIELDS.includes(name as ScanField));
  if (unknown !== undefined) throw new UsageError(`--fields has no '${unknown}'; it takes ${SCAN_FIELDS.join(', ')}`);
  return names as ScanField[];
}

function alignedLines(csv: string, fields: readonly string[]): string {
  const widths = fields.map((field) => Math.max(field.length, /_n?sec$|^wf_(bas|noi|amp)/.test(field) ? 20 : 8));
  const align = (line: string): string =>
    line
      .split(',')
      .map((cell, i) => cell.padStart(widths[i]))
      .join('  ');
  return csv.replace(/.+/g, align);
}

async function dumpRows(source: OpenSource, options: DumpOptions): Promise<void> {
  const fields = checkFields(options.fields ?? DEFAULT_FIELDS);
  const { channels, events, recover, stream: streamid } = options;
  const settings = { fields, channels, events, recover, streamid, reuse: true, onDamage: reportDamage };
  const batches = scan(source, settings);
  const asText = (csv: string): string => (options.csv ? csv : alignedLines(csv, fields));
  const lines = (batch: Batch): string =>
    options.json ? linesOf(batch, fields, 'ndjson') : asText(linesOf(batch, fields, 'csv'));
  if (!options.json) await print(asText(`${fields.join(',')}\n`));
  let rows = 0;
  for await (const batch of batches) {
    rows += batch.length;
    await print(lines(batch));
  }
  if (batches.timed_out) tellOfSilence(source.identity.name, options);
  if (rows === 0) tell(`warning: ${source.identity.name}: no trace has these fields and is in the selection`);
  batches.close();
}

async function* recordLines(io: FCIO, options: DumpOptions): AsyncGenerator<string> {
  const { json, events } = options;
  const [start, end] = events ?? [0, Infinity];
  if (start === end) return;
  for await (const tag of io.tags) {
    if (events && (!isEvent(tag) || io.event_index < start)) continue;
    const place = { tag, name: Tags.str(tag), offset: io.offset, streamid: io.streamid };
    yield json ? JSON.stringify({ ...place, ...recordFields(io) }) : describeRecord(io);
    if (io.event_index + 1 >= end) return;
  }
  judgeEnd(io, options);
}

export async function dumpFcio(source: OpenSource, options: DumpOptions): Promise<void> {
  if (options.fields ?? options.channels ?? options.csv) return dumpRows(source, options);
  const io = openReader(source, options);
  try {
    await skipTo(io, source, options.events?.[0] ?? 0, options);
    await printLines(recordLines(io, options));
  } finally {
    io.close();
  }
}
