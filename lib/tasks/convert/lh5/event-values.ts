import { EventProbe, Tag, TimeArray } from '../../../fcio/entries';
import { type Config, fpgaEnergy } from '../../../fcio/records/config';
import type { Event } from '../../../fcio/records/event';
import { PER_CARD_TYPE } from '../../../fcio/records/event-base';
import { Value } from './event-columns';

/** The numbers of one run's events, as a row of the event table: for one event, and one trace of it, at a time. */
export abstract class EventValues {
  readonly row: Float64Array = new Float64Array(Value.Count);
  readonly probe: EventProbe = new EventProbe();

  constructor(readonly config: Config) {
    this.row[Value.Fcid] = config.streamid & 0xffff;
  }

  /** Takes every event of the run, in order. Returns whether its `deadregion` says which traces it applies to. */
  load(event: Event, packetId: number): boolean {
    const { row, probe } = this;
    probe.load(event);
    row[Value.PacketId] = packetId;
    row[Value.Type] = probe.type;
    probe.copyArray(TimeArray.Timestamp, row, Value.Counters, 4);
    probe.copyArray(TimeArray.Timeoffset, row, Value.Offsets, 7);
    return probe.copyArray(TimeArray.Deadregion, row, Value.DeadRegion, 7);
  }

  /** Takes the event's `i`th trace, whose index in the Config is `trace`. */
  loadTrace(i: number, trace: number): void {
    const { row, config } = this;
    row[Value.Trace] = trace;
    row[Value.Card] = config.tracemap[trace] >>> 16;
    row[Value.Input] = config.tracemap[trace] & 0xffff;
    this.loadMeasurements(i, trace);
  }

  protected abstract loadMeasurements(i: number, trace: number): void;
}

export class FcioValues extends EventValues {
  private readonly interval: Int32Array = new Int32Array(this.row.buffer, 8 * Value.DeadInterval, 2);
  /** For each trace, when its trigger was enabled: -1 until that is known. */
  private readonly enabledAt: BigInt64Array = new BigInt64Array(this.config.tracemap.length).fill(-1n);
  private readonly enabledWords: Int32Array = new Int32Array(this.enabledAt.buffer);
  private isAllEnabled: boolean = false;

  override load(event: Event, packetId: number): boolean {
    const { row, probe, config } = this;
    const hasScope = super.load(event, packetId);
    row[Value.TraceCount] = probe.traceCount;
    row[Value.Timestamp] = probe.unixTime / 1e9;
    if (!hasScope || probe.tag === Tag.Event) {
      row[Value.DeadRegion + 5] = 0;
      row[Value.DeadRegion + 6] = hasScope ? config.tracemap.length : config.adcs;
    }
    if (!this.isAllEnabled) this.enable(hasScope && probe.type === PER_CARD_TYPE);
    return hasScope;
  }

  protected loadMeasurements(i: number, trace: number): void {
    const { row, probe, config, enabledWords } = this;
    const baseline = probe.storedBaseline(i);
    row[Value.Baseline] = baseline / config.blprecision;
    row[Value.Energy] = fpgaEnergy(config, baseline, probe.storedEnergy(i));
    row[Value.RunTime] = probe.timeSince(enabledWords, 2 * trace) / 1e9;
    row[Value.LifeTime] = probe.liveTimeSince(enabledWords, 2 * trace, i) / 1e9;
    row[Value.DeadTime] = probe.deadTime(i) / 1e9;
    probe.copyDeadInterval(i, this.interval);
  }

  // The raw tier's `runtime` is not the reader's `run_time`: with no dead window to mark the start, it counts from
  // the start in `timeoffset` and not from the first event.
  private enable(isPerCard: boolean): void {
    const { row, enabledAt } = this;
    const first = isPerCard ? row[Value.DeadRegion + 5] : 0;
    const end = isPerCard ? first + row[Value.DeadRegion + 6] : enabledAt.length;
    const hasWindow = row[Value.DeadRegion] !== 0 || row[Value.DeadRegion + 1] !== 0;
    if (hasWindow || !enabledAt.subarray(first, end).includes(-1n)) return;
    const time = (seconds: number, unit: bigint): bigint =>
      BigInt(row[seconds]) * 1_000_000_000n + BigInt(row[seconds + 1]) * unit;
    enabledAt.fill(time(Value.DeadRegion + 2, 4n) || time(Value.Offsets + 5, 1000n), first, end);
    this.isAllEnabled = !enabledAt.includes(-1n);
  }
}

/**
 * For the ORCA packets from before 2025, each of which holds one trace. LEGEND's files of those years have their own
 * rules for the times, which docs/formats/orca-flashcam.md gives, and keep baseline and energy as they are stored.
 */
export class EarlierValues extends EventValues {
  private firstPacketId: number = 0;
  private packets: Buffer = Buffer.alloc(0);

  /** `keyCount` is the number of enabled inputs that the ORCA header gives the listener. */
  constructor(
    config: Config,
    private readonly keyCount: number,
  ) {
    super(config);
    this.row[Value.TraceCount] = 1;
  }

  /** `packetId` is that of the event's last packet. */
  override load(event: Event, packetId: number): boolean {
    const { row } = this;
    super.load(event, packetId);
    this.packets = event.recordBytes();
    this.firstPacketId = packetId - this.probe.traceCount + 1;
    const [counters, offsets, dead] = [Value.Counters, Value.Offsets, Value.DeadRegion];
    const runtime = row[counters + 1] + row[counters + 2] / (row[counters + 3] + 1);
    const deadFraction = row[dead + 4] === 0 ? 0 : (row[dead + 3] - row[dead + 1]) / row[dead + 4];
    row[Value.RunTime] = runtime;
    row[Value.Timestamp] = runtime + (this.config.gps ? row[offsets + 2] : row[offsets] + row[offsets + 1] * 1e-6);
    row[Value.DeadTime] = row[dead + 4] === 0 ? 0 : row[dead + 2] - row[dead] + deadFraction;
    row[dead + 6] = this.keyCount;
    return false;
  }

  protected loadMeasurements(i: number): void {
    const { row, probe, packets } = this;
    const place = packets.readUInt32LE((i * packets.length) / probe.traceCount + 8);
    row[Value.PacketId] = this.firstPacketId + i;
    row[Value.Crate] = place >>> 27;
    row[Value.Slot] = (place >>> 22) & 0x1f;
    row[Value.Baseline] = probe.storedBaseline(i);
    row[Value.Energy] = probe.storedEnergy(i);
  }
}
