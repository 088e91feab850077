import type { Block } from '../../../fcio/block';
import type { FCIO } from '../../../fcio/reader/fcio';
import { parseOrcaHeader } from '../../../fcio/reader/orca-header';
import type { StreamState } from '../../../fcio/reader/stream-state';
import type { Config } from '../../../fcio/records/config';
import type { Event } from '../../../fcio/records/event';
import type { RecordView } from '../../../fcio/records/record-view';
import type { Status } from '../../../fcio/records/status';
import { isEvent, Tag } from '../../../fcio/table';
import type { Job } from '../job';
import type { EventTable, HeaderTable } from './event-tables';
import { EventValues } from './event-values';
import { FSP_CONFIG_COLUMNS, FSP_EVENT_COLUMNS, FSP_STATUS_COLUMNS } from './fsp-tables';
import { FCIO_NAMES, OrcaNames, type TableNames } from './names';
import { OrcaPackets } from './packets';
import type { RawTier } from './raw-tier';
import { CONFIG_COLUMNS, RUN_COLUMNS, STATUS_COLUMNS } from './record-tables';

/** From a stream's Config to its next. */
interface Run {
  names: TableNames;
  values: EventValues;
  tableOf(trace: number): EventTable;
  headers?: HeaderTable;
  /** Whether an FSPEvent waits for the event that it describes. */
  hasDecision: boolean;
}

function toJson(_key: string, value: unknown): unknown {
  return typeof value === 'bigint' ? String(value) : value;
}

/** Takes the records of one input to their tables. */
export class Sorter {
  private readonly runs: Map<StreamState, Run> = new Map();
  private readonly packets: OrcaPackets = new OrcaPackets();
  private orca: OrcaNames | undefined;
  /** In an FCIO file the first Config is packet 0, and FSP records belong to the packet after them. */
  private records: number = 0;

  constructor(
    private readonly io: FCIO,
    private readonly tier: RawTier,
    private readonly job: Job,
  ) {
    io.cursor().onPass = (tag, block, at) => this.pass(tag, block, at);
  }

  add(tag: number): void {
    const { stream, events } = this.io.cursor();
    const run = this.runs.get(stream);
    const isLead = tag === Tag.FSPEvent || tag === Tag.FSPStatus;
    if (run && !isLead) this.records++;
    const packetId = this.orca ? this.packets.id : this.records + Number(isLead);
    const firstEvent = this.job.plan.firstEvent ?? 0;
    if (isEvent(tag)) return this.addEvent(tag, stream, run as Run, packetId, events > firstEvent);
    if (tag === Tag.FSPEvent && run) run.hasDecision = true;
    else if (tag === Tag.Config) this.startRun(stream, packetId);
    else if (tag === Tag.FSPConfig) this.addFspConfig(stream, packetId);
    else if (events >= firstEvent) this.addOther(tag, stream, packetId);
  }

  private namesOf(stream: StreamState): TableNames {
    return this.orca?.of(stream.id) ?? FCIO_NAMES;
  }

  private startRun(stream: StreamState, packetId: number): void {
    const [config, names] = [stream.config as Config, this.namesOf(stream)];
    this.tier.addRecord(names.config, CONFIG_COLUMNS, config, packetId);
    if (!this.orca) this.tier.file.list(names.config);
    const tableOf = this.tier.eventTables(names.event, config);
    this.runs.set(stream, { names, values: new EventValues(config), tableOf, hasDecision: false });
  }

  private addEvent(tag: number, stream: StreamState, run: Run, packetId: number, isWanted: boolean): void {
    const { tier } = this;
    const { values, names, hasDecision } = run;
    values.load(stream.event as Event, packetId);
    run.hasDecision = false;
    if (!isWanted) return;
    if (hasDecision) {
      const path = tag === Tag.EventHeader ? names.fspHeader : names.fspEvent;
      tier.addRecord(path, FSP_EVENT_COLUMNS, stream.fsp?.event as RecordView, packetId);
    }
    if (tag === Tag.EventHeader) {
      // Streams share this table.
      run.headers ??= tier.headerTable(
        names.header,
        [...this.runs.values()].some((one) => one.values.config.adcbits === 12),
      );
      return run.headers.add(values);
    }
    for (let i = 0; i < values.traceCount; i++) {
      const trace = values.traceAt(i);
      if (!tier.selection.hasTrace(trace)) continue;
      run.tableOf(trace).add(values, i, trace);
      this.job.rows++;
    }
  }

  private addFspConfig(stream: StreamState, packetId: number): void {
    const [path, record] = [this.namesOf(stream).fspConfig, stream.fsp?.config as RecordView];
    if (this.orca) this.tier.addRecord(path, FSP_CONFIG_COLUMNS, record, packetId);
    else this.tier.addFspConfig(path, record);
  }

  private addOther(tag: number, stream: StreamState, packetId: number): void {
    const names = this.namesOf(stream);
    if (tag === Tag.Status) {
      const status = stream.status as Status;
      for (const card of status.data) this.tier.addRecord(names.status, STATUS_COLUMNS, { status, card }, packetId);
    } else if (tag === Tag.FSPStatus) {
      this.tier.addRecord(names.fspStatus, FSP_STATUS_COLUMNS, stream.fsp?.status as RecordView, packetId);
    } else if (tag !== Tag.FSPEvent) {
      const kind = tag === Tag.RecEvent ? 'RecEvents' : 'records with unknown tags';
      this.job.warn(`${this.io.path}: its ${kind} are left out, since the raw tier has no table for them`);
    }
  }

  private pass(tag: number, block: Block, at: number): void {
    // The event that an FSPEvent describes may have been lost.
    if (tag === Tag.Lost) for (const run of this.runs.values()) run.hasDecision = false;
    const packet = this.packets.pass(tag, block, at);
    if (!packet) return;
    if (tag === Tag.OrcaHeader) {
      const header = parseOrcaHeader(packet);
      this.orca = new OrcaNames(header);
      this.tier.file.add('OrcaHeader', { kind: 'string', text: JSON.stringify(header, toJson) });
      this.tier.file.list('OrcaHeader');
    } else if (packet.length >= 16 && (packet.readUInt32LE(0) & 0x7ffc0000) === this.orca?.runDataId) {
      this.tier.addRecord('ORRunDecoderForRun', RUN_COLUMNS, packet, 0);
    }
  }
}
