import { toPlain } from '../../common/json';
import type { OpenSource } from '../../io/source';
import { formatYaml } from '../../rogue/config/format';
import type { ConfigDict } from '../../rogue/config/values';
import type { FileReader } from '../../rogue/file/file-reader';
import type { DumpOptions } from '../dump';
import { print, printLines } from '../output';
import { ConfigChannels } from '../../rogue/config/channels';
import { reportDamage } from '../exit';
import { closeReader, openReader } from './reader';
import { cellsOf, checkFields, type Field, type Row, textLines } from './rows';
import { subRecordsOf } from './sub-records';

const SHOWN_BYTES = 256;

async function* rowsOf(reader: FileReader, configs: ConfigChannels, options: DumpOptions): AsyncGenerator<Row> {
  const { events, channels, batched, config: isSilent } = options;
  const [start, end] = events ?? [0, Infinity];
  let count = 0;
  if (end === 0) return;
  for await (const [header, data] of reader.records()) {
    const index = configs.take(header, data) ? null : count++;
    const isInRange = index === null ? !events : index >= start;
    if (!isSilent && isInRange && (channels?.includes(header.channel) ?? true)) {
      const row = { index, header, data };
      if (batched && index !== null) yield* subRecordsOf(row, reader.path, options);
      else yield row;
    }
    if (count >= end) return;
  }
}

async function* linesOf(rows: AsyncIterable<Row>, fields: Field[], options: DumpOptions): AsyncGenerator<string> {
  const { json, csv, bytes } = options;
  const isTable = json || csv || options.fields;
  const limit = bytes === 'all' ? Infinity : (bytes ?? (json || csv ? Infinity : SHOWN_BYTES));
  const join = (cells: readonly (number | string | null)[]): string =>
    csv ? cells.join(',') : cells.map((cell) => String(cell ?? '-').padStart(10)).join('  ');
  if (isTable && !json) yield join(fields);
  for await (const row of rows) {
    if (!isTable) {
      yield* textLines(row, limit);
      continue;
    }
    const cells = cellsOf(row, fields, limit);
    yield json ? JSON.stringify(Object.fromEntries(fields.map((field, i) => [field, cells[i]]))) : join(cells);
  }
}

function configJson(config: ConfigDict): string {
  // JSON has no infinity and no NaN, and would make them null.
  const keep = (_: string, value: unknown): unknown =>
    typeof value === 'number' && !Number.isFinite(value) ? String(value) : value;
  const escape = (character: string): string => `\\u00${character.charCodeAt(0).toString(16)}`;
  return `${JSON.stringify(toPlain(config), keep).replace(/[\x7f-\x9f]/g, escape)}\n`;
}

async function dumpConfig(rows: AsyncIterator<Row>, configs: ConfigChannels, options: DumpOptions): Promise<boolean> {
  try {
    await rows.next();
  } finally {
    if (configs.channels.length > 0)
      await print(options.json ? configJson(configs.config) : formatYaml(configs.config));
  }
  return configs.channels.length > 0;
}

export async function dumpRogue(source: OpenSource, options: DumpOptions): Promise<void> {
  const reader = openReader(source, options);
  try {
    const fields = checkFields(options.fields, options.batched !== undefined);
    const configs = new ConfigChannels(reader.path, options.configChannel, reportDamage);
    const rows = rowsOf(reader, configs, options);
    if (!options.config) await printLines(linesOf(rows, fields, options));
    else if (!(await dumpConfig(rows, configs, options))) {
      throw new Error(`${reader.path}: no config was found; if there is some, name its channel with --config-channel`);
    }
  } finally {
    closeReader(reader, source);
  }
}
