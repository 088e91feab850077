import type { Config } from '../../../fcio/records/config';
import type { RecordView } from '../../../fcio/records/record-view';
import type { Job } from '../job';
import { EventTable, HeaderTable, type Selection } from './event-tables';
import type { Lh5File } from './file';
import { fspConfigStruct } from './fsp-tables';
import { channelName } from './names';
import { type Column, tableOf } from './record-tables';
import { Table } from './table';

const shapeOf = ({ eventsamples, adcbits }: Config, hasWaveform: boolean): string =>
  `${hasWaveform ? `${eventsamples} samples of ` : ''}${adcbits === 12 ? 12 : 16} bits`;

/** The tables of one output. Each is made when its first row comes, and takes the rows of all inputs. */
export class RawTier {
  readonly selection: Selection;
  private readonly tables: Map<string, unknown> = new Map();
  private readonly fspConfigs: Buffer[] = [];

  constructor(
    readonly file: Lh5File,
    private readonly job: Job,
    fields: readonly string[],
  ) {
    const traces = job.plan.channels && new Set(job.plan.channels);
    this.selection = { hasField: (name) => fields.includes(name), hasTrace: (trace) => traces?.has(trace) ?? true };
  }

  addRecord<R>(path: string, columns: readonly Column<R>[], record: R, packetId: number): void {
    this.tableAt(path, '', 1, (table) => tableOf(table, columns))(record, packetId);
  }

  /** As a struct, which holds only one, so each that differs from the earlier ones gets its own. */
  addFspConfig(path: string, record: RecordView): void {
    if (this.fspConfigs.some((known) => known.equals(record.recordBytes()))) return;
    this.fspConfigs.push(Buffer.from(record.recordBytes()));
    const added = this.file.add(path, fspConfigStruct(this.file.store, record));
    if (added !== path) this.job.warn(`the software trigger's settings change; the new ones are in ${added}`);
  }

  headerTable(path: string, has12Bits: boolean): HeaderTable {
    const shape = `${has12Bits ? 12 : 16} bits`;
    return this.tableAt(path, shape, 1, (table) => new HeaderTable(table, has12Bits, this.selection));
  }

  /** A function that finds the table of each of a Config's traces. */
  eventTables(path: string, config: Config): (trace: number) => EventTable {
    const shape = shapeOf(config, this.selection.hasField('waveform'));
    const paths = this.job.plan.byChannel ? this.channelPaths(config) : undefined;
    const siblings = paths ? Math.max(paths.filter((_, trace) => this.selection.hasTrace(trace)).length, 1) : 1;
    const found: (EventTable | undefined)[] = Array.from(config.tracemap, () => undefined);
    const create = (table: Table): EventTable => new EventTable(table, config, this.selection);
    return (trace) => (found[trace] ??= this.tableAt(paths?.[trace] ?? path, shape, siblings, create));
  }

  async finish(): Promise<void> {
    for (const table of this.tables.values())
      if (table instanceof EventTable || table instanceof HeaderTable) table.flush();
    await this.file.finish();
  }

  private channelPaths({ streamid, tracemap }: Config): string[] {
    const isUnmapped = tracemap.length > 1 && !tracemap.some(Boolean);
    if (isUnmapped) this.job.warn('a Config has no tracemap, so the tables are numbered by trace and not by card');
    const paths = Array.from(tracemap, (card, trace) => channelName(streamid, isUnmapped ? trace : card));
    const selected = paths.filter((_, trace) => this.selection.hasTrace(trace));
    const shared = selected.find((path, i) => selected.indexOf(path) < i);
    if (shared)
      this.job.warn(`several traces have the same rawid, and share ${shared}; its 'channel' tells them apart`);
    return paths;
  }

  private tableAt<T>(path: string, shape: string, siblings: number, create: (table: Table) => T): T {
    const key = path + (shape && ` ${shape}`);
    if (!this.tables.has(key)) {
      const table = new Table(this.file.store, siblings);
      this.tables.set(key, create(table));
      const added = table.object.members.size > 0 ? this.file.add(path, table.object) : path;
      const shown = added.replace(/^ch\d+/, 'ch…');
      if (added !== path)
        this.job.warn(`a Config changes the events' shape to ${shape}; they go on in the table ${shown}`);
    }
    return this.tables.get(key) as T;
  }
}
