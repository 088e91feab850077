import { UsageError } from '../../common/arguments';
import { type Entries, type LatestRecords } from '../../fcio/entries';
import { isEvent, Tag } from '../../fcio/tag';
import { encodeConfig } from '../../fcio/writer/encode-config';
import { type Container, OrcaContainer, PlainContainer } from './containers';
import type { CopyJob } from './copy';
import { rewriteEvent, thinRecEvent } from './thinning';
import type { WhereFilter } from './where';

/** Decides what of each entry of one FCIO or ORCA input goes into a copy. Other records count as part of the next event. */
export class RecordFilter {
  private readonly container: Container;
  private readonly channels: ReadonlySet<number> | undefined;
  /** The streams whose protocol header has been written. */
  private readonly begun: Set<number> = new Set();
  private keptLatest: boolean = false;
  private hasKeptEvent: boolean = false;
  /** Whether damage has taken bytes since the first kept event. */
  private hasLoss: boolean = false;
  /** Whether some dead time between two kept events is missing from the copy. */
  private lacksDeadTime: boolean = false;
  /** How many bytes of the current ORCA packet of FCIO records have yet to come. */
  private packetLeft: number = 0;

  constructor(
    private readonly entries: Entries,
    private readonly job: CopyJob,
    private readonly where: WhereFilter | undefined,
  ) {
    const { plan, outlet, format } = job;
    this.channels = plan.channels && new Set(plan.channels);
    // Other ORCA packets describe the whole run, so they are kept. They are dropped when one stream was chosen, since
    // they may hold other streams' data.
    const keepsForeign = plan.streamid === undefined;
    this.container =
      format === 'orca' ? new OrcaContainer(outlet.out, entries, keepsForeign) : new PlainContainer(outlet.out);
  }

  /** Whether the event that the current entry is, or precedes, is selected. */
  isWanted(tag: number): boolean {
    const position = this.entries.events - Number(isEvent(tag));
    return position >= this.job.plan.start && position < this.job.plan.end && (this.where?.keeps(tag) ?? true);
  }

  isComplete(): boolean {
    return this.entries.events >= this.job.plan.end && this.entries.stream.config !== undefined;
  }

  /** Takes the current entry. */
  add(tag: number): void {
    const { entries, container } = this;
    if (tag === Tag.OrcaPacketStart) this.packetLeft = entries.packetSize;
    if (tag === Tag.Lost) [this.packetLeft, this.hasLoss] = [0, this.hasKeptEvent];
    if (tag > 0) this.addRecord(tag);
    else this.addBetweenRecords(tag);
    if (this.packetLeft > 0 && (this.packetLeft -= entries.size) <= 0) container.endPacket();
  }

  /** Leaves a valid file, even of a range that has no events. */
  finish(): void {
    const { stream } = this.entries;
    this.container.endPacket();
    if (this.begun.size === 0 && stream.config) this.begin(stream, true);
    this.warnOfTimes();
  }

  private addRecord(tag: number): void {
    const { stream } = this.entries;
    const { start } = this.job.plan;
    if (tag === Tag.Config) this.noteConfig();
    // Of the Configs before the first selected event, only those in force at that event are needed. `begin` writes
    // them.
    const waitsForEvent = start > 0 && !this.begun.has(stream.id) && (tag === Tag.Config || tag === Tag.FSPConfig);
    this.keptLatest = this.isWanted(tag) && !waitsForEvent;
    if (!this.keptLatest) return;
    if (!this.begun.has(stream.id)) this.begin(stream, start > 0);
    if (isEvent(tag)) {
      this.job.events++;
      this.hasKeptEvent = true;
      this.lacksDeadTime ||= this.hasLoss;
    }
    this.write(tag);
  }

  private addBetweenRecords(tag: number): void {
    const { entries, container, begun } = this;
    if (tag === Tag.ProtocolHeader) {
      if (!this.isWanted(tag) || (this.job.plan.start > 0 && !begun.has(entries.packetStream))) return;
      container.records.raw(entries.bytes);
      begun.add(entries.packetStream);
    } else if (tag !== Tag.LateFrames) {
      container.pass(tag);
    } else if (this.keptLatest) {
      container.records.raw(entries.bytes);
    }
  }

  private begin({ id, fsp, config }: LatestRecords, withConfigs: boolean): void {
    this.begun.add(id);
    this.container.insert(id, withConfigs, (out) => {
      out.protocolHeader();
      if (withConfigs && fsp?.config) out.raw(fsp.config.recordBytes());
      if (withConfigs && config) encodeConfig(out, config);
    });
  }

  private write(tag: number): void {
    const { channels, container, entries, job } = this;
    const { event, recevent, config } = entries.stream;
    const { isEarlier } = entries;
    const deadregion = isEvent(tag) && event ? this.where?.regionFor(event) : undefined;
    if (isEarlier && job.format === 'orca') {
      this.lacksDeadTime ||= deadregion !== undefined;
      return this.writeEarlierPackets(tag);
    }
    const strips = job.plan.headersOnly === true && tag !== Tag.EventHeader;
    if (isEvent(tag) && event && (strips || channels || deadregion || isEarlier)) {
      rewriteEvent(container.records, event, strips ? Tag.EventHeader : tag, channels, deadregion);
      if (strips) container.strippedSamples();
    } else if (tag === Tag.RecEvent && recevent && channels) {
      thinRecEvent(container.records, recevent, channels);
    } else if (tag === Tag.Config && config && isEarlier) {
      encodeConfig(container.records, config);
    } else {
      container.records.raw(entries.bytes);
    }
  }

  /** ORCA's earlier packets hold one trace each, so they can be left out but not rewritten. */
  private writeEarlierPackets(tag: number): void {
    const { channels, entries, job } = this;
    const { bytes, io } = entries;
    if (job.plan.headersOnly) {
      throw new UsageError(`${io.path} has ORCA's earlier packets, which always have samples; add --stream for FCIO`);
    }
    if (!channels || !isEvent(tag)) return job.outlet.out.raw(bytes);
    const traces = [...(entries.stream.event?.trace_list ?? [])];
    const size = bytes.length / traces.length;
    traces.forEach((trace, i) => channels.has(trace) && job.outlet.out.raw(bytes.subarray(i * size, (i + 1) * size)));
    if (traces.some((trace) => channels.has(trace))) return;
    job.events--;
    this.lacksDeadTime = true;
  }

  private warnOfTimes(): void {
    const { entries, job, where } = this;
    if (this.lacksDeadTime || where?.keepsDeadTime === false) {
      job.pass.warn(
        `the copy lacks the dead windows of events that are not in it, so its dead time is too low; take dead time from ${entries.io.path}`,
      );
    } else if (where?.hasDropped && this.hasKeptEvent) {
      job.pass.warn(
        "the copy's run time and dead time cover only the span from its first event to its last. Within that span they are true, since the kept events carry any dead time of the others",
      );
    }
  }

  private noteConfig(): void {
    const { io, stream } = this.entries;
    this.container.noteConfig();
    const traces = stream.config?.tracemap.length ?? 0;
    const missing = this.job.plan.channels?.find((channel) => channel >= traces);
    if (missing === undefined) return;
    this.job.pass.warn(
      `${io.path}: --channels has ${missing}, but the Config has only ${traces} traces, counted from 0`,
    );
  }
}
