import { type Config, fpgaEnergy } from '../../../fcio/records/config';
import type { Event } from '../../../fcio/records/event';
import { PER_CARD_TYPE } from '../../../fcio/records/event-base';
import { DeadTime, Entry, Tag } from '../../../fcio/table';
import { Value } from './event-columns';

const HIGH = 2 ** 32;

/** A 64-bit integer from its halves, rounded once. A bigint would cost more than all the rest of a row. */
const joined = (words: Int32Array, at: number): number => words[at + 1] * HIGH + (words[at] >>> 0);

/** The numbers of one run's events, read straight from the reader's block: one event, and one trace of it, at a time. */
export class EventValues {
  readonly values: Float64Array = new Float64Array(Value.Count);
  /** The bytes of the trace's dead interval. */
  readonly interval: Uint8Array = new Uint8Array(8);
  /** The block that holds the event. */
  bytes: Uint8Array = new Uint8Array();

  private view: DataView = new DataView(new ArrayBuffer(0));
  private table: Int32Array = new Int32Array();
  private at: number = 0;
  private readonly intervalWords: Int32Array = new Int32Array(this.interval.buffer);
  /** For each trace, when its trigger was enabled: -1 until that is known. */
  private readonly enabledAt: BigInt64Array;
  private readonly enabledWords: Int32Array;
  private isAllEnabled: boolean = false;

  constructor(readonly config: Config) {
    this.enabledAt = new BigInt64Array(config.tracemap.length).fill(-1n);
    this.enabledWords = new Int32Array(this.enabledAt.buffer);
    this.values[Value.Fcid] = config.streamid & 0xffff;
  }

  get traceCount(): number {
    return this.table[this.at + Entry.TraceCount];
  }

  /** Takes every event of the run, in order. */
  load({ block, at }: Event, packetId: number): void {
    const { values, config } = this;
    const { table, bytes } = block;
    if (bytes !== this.bytes) this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.bytes = bytes;
    this.table = table;
    this.at = at;
    values[Value.PacketId] = packetId;
    values[Value.Type] = table[at + Entry.Type];
    values[Value.TraceCount] = this.traceCount;
    values[Value.Timestamp] = joined(table, at + Entry.UnixTime) / 1e9;
    this.loadArray(Entry.Timestamp, Value.Counters, 4);
    this.loadArray(Entry.Timeoffset, Value.Offsets, 7);
    const hasScope = this.loadArray(Entry.Deadregion, Value.DeadRegion, 7);
    const isWhole = table[at + Entry.Tag] === Tag.Event;
    if (!hasScope || isWhole) {
      values[Value.DeadRegion + 5] = 0;
      values[Value.DeadRegion + 6] = hasScope ? config.tracemap.length : config.adcs;
    }
    if (!this.isAllEnabled) this.enable(hasScope && values[Value.Type] === PER_CARD_TYPE);
  }

  /** The `trace_idx` of the event's ith trace. */
  traceAt(i: number): number {
    const { table, at } = this;
    if (table[at + Entry.Tag] === Tag.Event) return i;
    return this.view.getUint16(table[at + Entry.Start] + table[at + Entry.ListOffset] + 2 * i, true);
  }

  /** Returns where in `bytes` the trace's samples start. */
  loadTrace(i: number, trace: number): number {
    const { values, config, table, at } = this;
    const row = table[at + Entry.Start] + table[at + Entry.RowsOffset] + i * table[at + Entry.RowStride];
    const baseline = this.view.getUint16(row, true);
    values[Value.Trace] = trace;
    values[Value.Card] = config.tracemap[trace] >>> 16;
    values[Value.Input] = config.tracemap[trace] & 0xffff;
    values[Value.Baseline] = baseline / config.blprecision;
    values[Value.Energy] = fpgaEnergy(config, baseline, this.view.getUint16(row + 2, true));
    const times = at + Entry.Details + (table[at + Entry.DeadTimeCount] > 1 ? 2 * DeadTime.Values * i : 0);
    const dead = times + 2 * DeadTime.Dead;
    const { enabledWords } = this;
    const high = table[at + Entry.FpgaTime + 1] - enabledWords[2 * trace + 1];
    const low = (table[at + Entry.FpgaTime] >>> 0) - (enabledWords[2 * trace] >>> 0);
    values[Value.RunTime] = (high * HIGH + low) / 1e9;
    values[Value.LifeTime] = ((high - table[dead + 1]) * HIGH + (low - (table[dead] >>> 0))) / 1e9;
    values[Value.DeadTime] = joined(table, dead) / 1e9;
    this.intervalWords[0] = table[times + 2 * DeadTime.Interval];
    this.intervalWords[1] = table[times + 2 * DeadTime.Interval + 1];
    return row + 4;
  }

  /** Returns whether the record has that many entries. Those that it lacks are zeros. */
  private loadArray(frame: Entry, first: Value, count: number): boolean {
    const { table, at, values, view } = this;
    const start = table[at + Entry.Start] + table[at + frame];
    const stored = table[at + frame + 1] >> 2;
    for (let i = 0; i < count; i++) values[first + i] = i < stored ? view.getInt32(start + 4 * i, true) : 0;
    return stored >= count;
  }

  // The raw tier's `runtime` is not the reader's `run_time`: with no dead window to mark the start, it counts from
  // the start in `timeoffset` and not from the first event.
  private enable(isPerCard: boolean): void {
    const { values, enabledAt } = this;
    const first = isPerCard ? values[Value.DeadRegion + 5] : 0;
    const end = isPerCard ? first + values[Value.DeadRegion + 6] : enabledAt.length;
    const hasWindow = values[Value.DeadRegion] !== 0 || values[Value.DeadRegion + 1] !== 0;
    if (hasWindow || !enabledAt.subarray(first, end).includes(-1n)) return;
    const time = (seconds: number, unit: bigint): bigint =>
      BigInt(values[seconds]) * 1_000_000_000n + BigInt(values[seconds + 1]) * unit;
    enabledAt.fill(time(Value.DeadRegion + 2, 4n) || time(Value.Offsets + 5, 1000n), first, end);
    this.isAllEnabled = !enabledAt.includes(-1n);
  }
}
