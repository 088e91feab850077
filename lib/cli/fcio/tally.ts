// Adds up what `info` says of one stream.
import type { Config } from '../../fcio/records/config';
import type { Event } from '../../fcio/records/event';
import { type EventBase, PER_CARD_TYPE } from '../../fcio/records/event-base';
import { Entry, Tag } from '../../fcio/table';
import { CardErrors } from './card-errors';

/** How long one trace, or all together, was watched. */
class Clock {
  private constructor(
    private readonly origin: bigint,
    private readonly deadBefore: bigint,
    public now: bigint,
    public dead: bigint,
  ) {}

  /** An event's own times count from when the trigger was enabled, which a file that starts in mid-run does not cover. */
  static startingAt(event: EventBase, run: bigint, dead: bigint): Clock {
    const now = event.fpga_time_nsec;
    const startsRun = event.eventnumber <= 1 && run >= 0n && run <= now;
    return startsRun ? new Clock(now - run, 0n, now, dead) : new Clock(now, dead, now, dead);
  }

  copy(): Clock {
    return new Clock(this.origin, this.deadBefore, this.now, this.dead);
  }

  seconds(): [run: number, dead: number] {
    return [Number(this.now - this.origin) / 1e9, Number(this.dead - this.deadBefore) / 1e9];
  }
}

/** The times of the events, or of the RecEvents, since one Config. */
class Span {
  private first: bigint | undefined;
  private last: bigint = 0n;
  private shared: Clock | undefined;
  /** Each trace's own, once they can differ. */
  private readonly byTrace: Map<number, Clock> = new Map();

  add(event: EventBase, traces: () => Iterable<number>): void {
    const now = event.fpga_time_nsec;
    if (this.first === undefined) this.first = this.last = now;
    if (now < this.first) this.first = now;
    if (now > this.last) this.last = now;
    if (this.byTrace.size === 0 && event.word(Entry.DeadTimeCount) === 1 && event.type !== PER_CARD_TYPE) {
      const [run, dead] = event.firstTimes();
      const clock = (this.shared ??= Clock.startingAt(event, run, dead));
      clock.now = now;
      clock.dead = dead;
      return;
    }
    const { run_time_nsec: run, dead_time_nsec: dead } = event;
    [...traces()].forEach((trace, i) => {
      const clock = this.byTrace.get(trace) ?? this.shared?.copy() ?? Clock.startingAt(event, run[i], dead[i]);
      clock.now = now;
      clock.dead = dead[i];
      this.byTrace.set(trace, clock);
    });
  }

  /** In seconds. Where traces differ, run time and dead time are their means. */
  totals(): [duration: number, run: number, dead: number] {
    const duration = Number(this.last - (this.first ?? 0n)) / 1e9;
    const clocks = this.byTrace.size === 0 && this.shared ? [this.shared] : [...this.byTrace.values()];
    const mean = (i: 0 | 1): number => clocks.reduce((sum, each) => sum + each.seconds()[i], 0) / (clocks.length || 1);
    return [duration, mean(0), mean(1)];
  }
}

export class StreamTally {
  /** The first. */
  config: Config | undefined;
  configs: number = 0;
  events: number = 0;
  recevents: number = 0;
  start: bigint | undefined;
  readonly cardErrors: CardErrors = new CardErrors();
  private readonly seen: Set<number> = new Set();
  private tracesInFullEvents: number = 0;
  private eventSpan: Span = new Span();
  private recEventSpan: Span = new Span();
  private earlier: number[] = [0, 0, 0];

  addConfig(config: Config): void {
    this.config ??= config;
    this.configs++;
    this.earlier = this.times();
    this.eventSpan = new Span();
    this.recEventSpan = new Span();
  }

  addEvent(event: Event, tag: number): void {
    this.events++;
    this.start ??= event.unix_time_utc_nsec;
    this.eventSpan.add(event, () => event.trace_list);
    if (tag === Tag.Event) this.tracesInFullEvents = Math.max(this.tracesInFullEvents, event.num_traces);
    else if (this.seen.size < event.config.tracemap.length || this.configs > 1)
      event.trace_list.forEach((trace) => this.seen.add(trace));
  }

  addRecEvent(recevent: EventBase): void {
    this.recevents++;
    this.start ??= recevent.unix_time_utc_nsec;
    this.recEventSpan.add(recevent, () => recevent.card_address.keys());
  }

  /** The traces that some event had. */
  channels(): number[] {
    return [...new Set([...Array(this.tracesInFullEvents).keys(), ...this.seen])].sort((a, b) => a - b);
  }

  /** Duration, run time and dead time in seconds, summed over the Configs. RecEvents count where there are no events. */
  times(): number[] {
    const [ofEvents, ofRecEvents] = [this.eventSpan.totals(), this.recEventSpan.totals()];
    return (ofEvents.some(Boolean) ? ofEvents : ofRecEvents).map((seconds, i) => seconds + this.earlier[i]);
  }
}
