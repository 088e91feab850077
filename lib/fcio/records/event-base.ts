import type { Block } from '../block';
import { DeadTime, Entry, Tag } from '../table';
import { toSeconds, viewOf } from './arrays';
import type { Config } from './config';
import { RecordView } from './record-view';

const pulserBits = new Int32Array(1);
const pulserValue = new Float32Array(pulserBits.buffer);

/** Events of this type come from one card that triggered on its own. */
export const PER_CARD_TYPE = 11;

const DEAD_TIME_FIELD = /^(dead_interval|dead_time|run_time|life_time)_n?sec$/;

/** What `Event` and `RecEvent` share. Their arrays of card and dead-time values have an entry for each trace. */
export abstract class EventBase extends RecordView {
  /** @internal */
  declare config: Config;

  /** @internal */
  constructor(block: Block, at: number, config: Config) {
    super(block, at);
    this.config = config;
  }

  /** The event's type. Type 11 comes from one card that triggered on its own. */
  get type(): number {
    return this.word(Entry.Type);
  }

  /** The pulser's amplitude setting. */
  get pulser(): number {
    pulserBits[0] = this.word(Entry.Pulser);
    return pulserValue[0];
  }

  /** The master card's event counter or, where cards trigger on their own, the card's. */
  get eventnumber(): number {
    return this.word(Entry.Eventnumber);
  }

  /** The number of samples in a trace, from the Config. */
  get eventsamples(): number {
    return this.config.eventsamples;
  }

  /** The Config's `gps`. */
  get gps(): number {
    return this.config.gps;
  }

  /** From the card's clock to Unix time: seconds, µs, GPS seconds, drift in µs and its size, start seconds and µs. */
  get timeoffset(): Int32Array {
    return this.cached('timeoffset', () => viewOf(Int32Array, this.frameAt(Entry.Timeoffset)));
  }

  /** The event number, the PPS count, ticks of 4 ns, the ticks at the last PPS, and the trigger mask. */
  get timestamp(): Int32Array {
    return this.cached('timestamp', () => viewOf(Int32Array, this.frameAt(Entry.Timestamp)));
  }

  /** The latest dead window: PPS and ticks of its start and of its stop, max ticks, first trace and trace count. */
  get deadregion(): Int32Array {
    return this.cached('deadregion', () => {
      const stored = viewOf(Int32Array, this.frameAt(Entry.Deadregion));
      if (this.word(Entry.Tag) !== Tag.Event) return stored;
      return stored.map((value, i) => (i === 5 ? 0 : i === 6 ? this.word(Entry.TraceCount) : value));
    });
  }

  /** The length of `timeoffset`. */
  get timeoffset_size(): number {
    return this.word(Entry.Timeoffset + 1) / 4;
  }

  /** The length of `timestamp`. */
  get timestamp_size(): number {
    return this.word(Entry.Timestamp + 1) / 4;
  }

  /** The length of `deadregion`. */
  get deadregion_size(): number {
    return this.word(Entry.Deadregion + 1) / 4;
  }

  /** The time on the card's clock, which starts when the DAQ is reset. */
  get fpga_time_nsec(): bigint {
    return this.block.bigs[(this.at + Entry.FpgaTime) / 2];
  }

  /** `fpga_time_nsec` in seconds. */
  get fpga_time_sec(): number {
    return toSeconds(this.fpga_time_nsec);
  }

  /** The time since 1970. */
  get unix_time_utc_nsec(): bigint {
    return this.block.bigs[(this.at + Entry.UnixTime) / 2];
  }

  /** `unix_time_utc_nsec` in seconds, which a double holds to about a quarter of a µs. */
  get unix_time_utc_sec(): number {
    return toSeconds(this.unix_time_utc_nsec);
  }

  /** The address of each trace's card. */
  get card_address(): Uint16Array {
    return this.cached('card_address', () => this.traces().map((trace) => this.config.tracemap[trace] >>> 16));
  }

  /** Each trace's input on its card. */
  get card_channel(): Uint16Array {
    return this.cached('card_channel', () => this.traces().map((trace) => this.config.tracemap[trace]));
  }

  /** The length of the dead window that ended since the trace's previous event, or 0. */
  get dead_interval_nsec(): BigInt64Array {
    return this.cached('dead_interval_nsec', () => this.deadTimes(DeadTime.Interval));
  }

  /** `dead_interval_nsec` in seconds. */
  get dead_interval_sec(): Float64Array {
    return this.cached('dead_interval_sec', () => inSeconds(this.dead_interval_nsec));
  }

  /** The sum of the dead windows since the latest Config. */
  get dead_time_nsec(): BigInt64Array {
    return this.cached('dead_time_nsec', () => this.deadTimes(DeadTime.Dead));
  }

  /** `dead_time_nsec` in seconds. */
  get dead_time_sec(): Float64Array {
    return this.cached('dead_time_sec', () => inSeconds(this.dead_time_nsec));
  }

  /** The time since the trace's trigger was enabled. */
  get run_time_nsec(): BigInt64Array {
    return this.cached('run_time_nsec', () => this.deadTimes(DeadTime.Run));
  }

  /** `run_time_nsec` in seconds. */
  get run_time_sec(): Float64Array {
    return this.cached('run_time_sec', () => inSeconds(this.run_time_nsec));
  }

  /** Run time minus dead time. */
  get life_time_nsec(): BigInt64Array {
    return this.cached('life_time_nsec', () => {
      const dead = this.dead_time_nsec;
      return this.run_time_nsec.map((run, i) => run - dead[i]);
    });
  }

  /** `life_time_nsec` in seconds. */
  get life_time_sec(): Float64Array {
    return this.cached('life_time_sec', () => inSeconds(this.life_time_nsec));
  }

  /** @internal */
  override fieldNames(): string[] {
    return super.fieldNames().filter((name) => this.tracksDeadTime() || !DEAD_TIME_FIELD.test(name));
  }

  /** @internal The first trace's run time and dead time, with no array made. */
  firstTimes(): [run: bigint, dead: bigint] {
    const first = (this.at + Entry.Details) / 2;
    return [this.block.bigs[first + DeadTime.Run], this.block.bigs[first + DeadTime.Dead]];
  }

  /** @internal With the option `runTimes`: the `i`th value of the `Elapsed` that native/fcio/run_clock.h defines. */
  elapsed(i: number): number {
    return this.block.doubleAt(this.at + this.word(Entry.Words) - 8 + 2 * i);
  }

  /** @internal The traces that the arrays have an entry for. */
  protected abstract traces(): Uint16Array;

  private tracksDeadTime(): boolean {
    return this.word(Entry.DeadTimeCount) > 0 || this.traces().length === 0;
  }

  private deadTimes(which: DeadTime): BigInt64Array {
    if (!this.tracksDeadTime()) throw new TypeError('dead time is not tracked with { extended: false }');
    const { bigs } = this.block;
    const first = (this.at + Entry.Details) / 2 + which;
    const stride = this.word(Entry.DeadTimeCount) > 1 ? DeadTime.Values : 0;
    const times = new BigInt64Array(this.traces().length);
    for (let i = 0; i < times.length; i++) times[i] = bigs[first + i * stride];
    return times;
  }
}

function inSeconds(times: BigInt64Array): Float64Array {
  const seconds = new Float64Array(times.length);
  for (let i = 0; i < times.length; i++) seconds[i] = toSeconds(times[i]);
  return seconds;
}

/** 0, 1, 2 and so on. */
export function countingTo(length: number): Uint16Array {
  const numbers = new Uint16Array(length);
  for (let i = 0; i < length; i++) numbers[i] = i;
  return numbers;
}
