import { ConfigChannels } from '../../rogue/config/channels';
import { formatYaml } from '../../rogue/config/format';
import { FileReader } from '../../rogue/file/file-reader';
import { configJson } from '../../rogue/frames/config-json';
import type { Job, JobInput } from '../../tasks/convert/job';
import type { DumpFlags } from '../dump';
import { reportDamage } from '../exit';
import { print, printLines } from '../output';
import type { Printer } from './dump';
import { cellsOf, checkFields, type Field, type Row, textLines } from './rogue-text';
import { subRecordsOf } from './sub-records';

const SHOWN_BYTES = 256;

/** Prints each record, or with `--config` the config at the end of each run. */
export class RoguePrinter implements Printer {
  private readonly fields: Field[];
  private configs: ConfigChannels | undefined;
  /** The number of data records in the run so far. */
  private count: number = 0;

  constructor(
    private readonly job: Job,
    private readonly flags: DumpFlags,
  ) {
    this.fields = checkFields(flags.fields, flags.batched !== undefined);
  }

  async print({ source, startsRun, index }: JobInput): Promise<void> {
    if (startsRun) {
      await this.finish();
      this.configs = new ConfigChannels(source.identity.name, this.flags.configChannel, reportDamage);
      this.count = 0;
    }
    const reader = new FileReader(source, { ...this.job.damageOptions, reuse: true });
    try {
      await printLines(this.linesOf(this.rowsOf(reader, this.configs as ConfigChannels), index === 0));
      if (reader.timed_out) this.job.warnOfSilence(source);
    } catch (error) {
      // The config up to the damage is still worth having.
      if (this.configs?.channels.length) await this.finish();
      throw error;
    } finally {
      reader.close();
    }
  }

  async finish(): Promise<void> {
    const { configs, flags } = this;
    if (!flags.config || !configs) return;
    if (configs.channels.length === 0) {
      throw new Error(`${configs.path}: no config was found; if there is some, name its channel with --config-channel`);
    }
    await print(flags.json ? `${configJson(configs.config)}\n` : formatYaml(configs.config));
  }

  private async *rowsOf(reader: FileReader, configs: ConfigChannels): AsyncGenerator<Row> {
    const { events, channels, batched, config: isSilent } = this.flags;
    const [start, end] = events ?? [0, Infinity];
    if (this.count >= end) return;
    configs.path = reader.path;
    for await (const [header, data] of reader.records()) {
      const index = configs.take(header, data) ? null : this.count++;
      const isInRange = index === null ? !events : index >= start;
      if (!isSilent && isInRange && (channels?.includes(header.channel) ?? true)) {
        const row = { index, header, data };
        if (batched && index !== null) yield* subRecordsOf(row, reader.path, this.flags);
        else yield row;
      }
      if (this.count >= end) return;
    }
  }

  private async *linesOf(rows: AsyncIterable<Row>, isFirstInput: boolean): AsyncGenerator<string> {
    const { fields, flags } = this;
    const { json, csv, bytes } = flags;
    const isTable = json || csv || flags.fields;
    const limit = bytes === 'all' ? Infinity : (bytes ?? (json || csv ? Infinity : SHOWN_BYTES));
    const join = (cells: readonly (number | string | null)[]): string =>
      csv ? cells.join(',') : cells.map((cell) => String(cell ?? '-').padStart(10)).join('  ');
    if (isTable && !json && !flags.config && isFirstInput) yield join(fields);
    for await (const row of rows) {
      if (!isTable) {
        yield* textLines(row, limit);
        continue;
      }
      const cells = cellsOf(row, fields, limit);
      yield json ? JSON.stringify(Object.fromEntries(fields.map((field, i) => [field, cells[i]]))) : join(cells);
    }
  }
}
