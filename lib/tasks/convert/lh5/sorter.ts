import { type Entries, type LatestRecords } from '../../../fcio/entries';
import { isEvent, Tag } from '../../../fcio/tag';
import type { OrcaHeader } from '../../../fcio/reader/orca-header';
import type { Config } from '../../../fcio/records/config';
import type { Event } from '../../../fcio/records/event';
import type { Status } from '../../../fcio/records/status';
import type { Job } from '../job';
import { eventKind, EventWriter, type HasField, headerKind } from './event-tables';
import { EarlierValues, type EventValues, FcioValues } from './event-values';
import { TRIGGER_CONFIG, TRIGGER_EVENT, TRIGGER_STATUS, type TriggerRecord, TriggerSettings } from './fsp-tables';
import { headerJsonOf } from './header-json';
import { fcioOrigins, ORCA_HEADER, ORCA_LISTENER_CONFIG, ORCA_RUN, OrcaOrigins, type StreamOrigins } from './origins';
import type { RawTier } from './raw-tier';
import { CONFIG, LISTENER_CONFIG, RUN, STATUS } from './record-tables';
import type { Table } from './store';

/** A stream from one Config to the next. */
interface Run {
  origins: StreamOrigins;
  values: EventValues;
  writer: EventWriter;
  /** These two are looked up with the first event that needs them. `null` means that headers are not written. */
  tableOf?: (trace: number) => number;
  headers?: Table | null;
  /** Whether an FSPEvent waits for the event that it describes. */
  hasDecision: boolean;
}

/** Takes the entries of one input to their tables. */
export class Sorter {
  private readonly runs: Map<LatestRecords, Run> = new Map();
  private orca: OrcaOrigins | undefined;
  /** In an ORCA file, the number of packets so far. Its header is packet 0. */
  private packets: number = 0;
  /** In an FCIO file the first Config is packet 0, and FSP records belong to the packet after them. */
  private records: number = 0;
  private readonly firstEvent: number;

  constructor(
    private readonly entries: Entries,
    private readonly tier: RawTier,
    private readonly job: Job,
    private readonly hasField: HasField,
    /** With `where`, the traces of the current event that match it. */
    private readonly matching: ReadonlySet<number> | undefined,
  ) {
    this.firstEvent = job.plan.firstEvent ?? 0;
  }

  add(tag: number): void {
    const { entries } = this;
    this.packets += entries.packetCount;
    if (tag < 0) return this.addBetweenRecords(tag);
    const { stream, events } = entries;
    const run = this.runs.get(stream);
    const isLead = tag === Tag.FSPEvent || tag === Tag.FSPStatus;
    if (run && !isLead) this.records++;
    const packetId = this.orca ? this.packets - 1 : this.records + Number(isLead);
    if (isEvent(tag)) this.addEvent(tag, stream, run as Run, packetId);
    else if (tag === Tag.FSPEvent && run) run.hasDecision = true;
    else if (tag === Tag.Config) this.startRun(stream, packetId);
    else if (tag === Tag.FSPConfig) this.addTriggerConfig(stream, packetId);
    else if (events >= this.firstEvent) this.addOther(tag, stream, packetId);
  }

  private originsOf(stream: LatestRecords): StreamOrigins {
    return this.orca?.ofStream(stream.id) ?? fcioOrigins(stream.config?.streamid ?? 0);
  }

  private startRun(stream: LatestRecords, packetId: number): void {
    const { entries, tier, orca } = this;
    const [config, origins] = [stream.config as Config, this.originsOf(stream)];
    if (!entries.isEarlier) tier.addRecord(origins.config, CONFIG, config, packetId);
    else if (entries.size > 0) tier.addRecord(ORCA_LISTENER_CONFIG, LISTENER_CONFIG, entries.bytes, packetId);
    const values = entries.isEarlier
      ? new EarlierValues(config, orca?.enabledInputsOf(stream.id) ?? 0)
      : new FcioValues(config);
    this.runs.set(stream, { origins, values, writer: new EventWriter(tier.store, values), hasDecision: false });
  }

  private addEvent(tag: number, stream: LatestRecords, run: Run, packetId: number): void {
    const { tier, matching } = this;
    const { values, origins, hasDecision } = run;
    values.load(stream.event as Event, packetId);
    run.hasDecision = false;
    if (this.entries.events <= this.firstEvent || matching?.size === 0) return;
    if (hasDecision) {
      const origin = tag === Tag.EventHeader ? origins.triggerHeader : origins.triggerEvent;
      tier.addRecord(origin, TRIGGER_EVENT, stream.fsp?.event as TriggerRecord, packetId);
    }
    if (tag !== Tag.EventHeader) {
      const tableOf = (run.tableOf ??= this.traceTablesOf(stream, run));
      this.job.rows += run.writer.addEvent(matching ? (trace) => (matching.has(trace) ? tableOf(trace) : -1) : tableOf);
      return;
    }
    if (run.headers === undefined) run.headers = this.headerTableOf(run) ?? null;
    if (run.headers) run.writer.addHeader(run.headers, matching ? (trace) => matching.has(trace) : tier.hasTrace);
  }

  private traceTablesOf(stream: LatestRecords, { origins, values: { config } }: Run): (trace: number) => number {
    const { entries, orca } = this;
    const origin = orca && entries.isEarlier ? orca.ofWaveform(entries.bytes, stream.id) : origins.event;
    return this.tier.traceTables(origin, eventKind(config, entries.isEarlier, this.hasField), config);
  }

  private headerTableOf({ origins }: Run): Table | undefined {
    // Streams can share this table, so it must hold the energies of them all.
    const has12Bits = [...this.runs.values()].some(({ values }) => values.config.adcbits === 12);
    return this.tier.tableOf(
      origins.header,
      headerKind(has12Bits || this.job.plan.outSpec !== undefined, this.hasField),
    );
  }

  private addTriggerConfig(stream: LatestRecords, packetId: number): void {
    const [origin, record] = [this.originsOf(stream).triggerConfig, stream.fsp?.config as TriggerRecord];
    if (this.orca) return this.tier.addRecord(origin, TRIGGER_CONFIG, record, packetId);
    const settings = new TriggerSettings(record);
    const table = this.tier.tableOf(origin, settings);
    if (table) settings.fill(this.tier.store, table);
  }

  private addOther(tag: number, stream: LatestRecords, packetId: number): void {
    const origins = this.originsOf(stream);
    if (tag === Tag.Status) {
      const status = stream.status as Status;
      for (const card of status.data) {
        const origin = { ...origins.status, key: `${origins.status.key}/card${card.reqid & 0xffff}` };
        this.tier.addRecord(origin, STATUS, { status, card }, packetId);
      }
    } else if (tag === Tag.FSPStatus) {
      this.tier.addRecord(origins.triggerStatus, TRIGGER_STATUS, stream.fsp?.status as TriggerRecord, packetId);
    } else if (tag !== Tag.FSPEvent) {
      const kind = tag === Tag.RecEvent ? 'RecEvents' : 'records with unknown tags';
      this.job.warn(`${this.entries.io.path}: its ${kind} are left out, since the raw tier has no table for them`);
    }
  }

  private addBetweenRecords(tag: number): void {
    const { entries } = this;
    if (tag === Tag.Lost) {
      // The event that an FSPEvent describes may have been lost.
      for (const run of this.runs.values()) run.hasDecision = false;
    } else if (tag === Tag.OrcaHeader) {
      const [json, parsable] = headerJsonOf(entries.bytes);
      this.orca = new OrcaOrigins(JSON.parse(parsable) as OrcaHeader);
      this.tier.addText(ORCA_HEADER, json);
    } else if (tag === Tag.Foreign && entries.packetSize >= 16 && entries.size >= 16) {
      const packet = entries.bytes;
      if (this.orca?.decoderOf(packet) === ORCA_RUN.decoder) this.tier.addRecord(ORCA_RUN, RUN, packet, 0);
    }
  }
}
