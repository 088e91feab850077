// Adds up what `info` says of one stream.
import type { Config } from '../../fcio/records/config';
import type { Event } from '../../fcio/records/event';
import { type EventBase, PER_CARD_TYPE } from '../../fcio/records/event-base';
import { Entry, Tag } from '../../fcio/table';
import { CardErrors } from './card-errors';

/** The times of the events, or of the RecEvents, since one Config. */
class Span {
  private first: bigint | undefined;
  private last: bigint = 0n;
  /** Each trace's latest run time and dead time, once they differ between traces. */
  private readonly byTrace: Map<number, [run: number, dead: number]> = new Map();
  private shared: [run: bigint, dead: bigint] | undefined;

  add(event: EventBase, traces: () => Iterable<number>): void {
    const now = event.fpga_time_nsec;
    if (this.first === undefined) this.first = this.last = now;
    if (now < this.first) this.first = now;
    if (now > this.last) this.last = now;
    if (event.word(Entry.DeadTimeCount) === 1 && event.type !== PER_CARD_TYPE) {
      this.shared = event.firstTimes();
      if (this.byTrace.size > 0) this.byTrace.clear();
      return;
    }
    const { run_time_sec: run, dead_time_sec: dead } = event;
    [...traces()].forEach((trace, i) => this.byTrace.set(trace, [run[i], dead[i]]));
  }

  /** In seconds. Where traces differ, run time and dead time are their means. */
  totals(): [duration: number, run: number, dead: number] {
    const duration = Number(this.last - (this.first ?? 0n)) / 1e9;
    const times = [...this.byTrace.values()];
    const mean = (i: 0 | 1): number =>
      times.length > 0
        ? times.reduce((sum, each) => sum + each[i], 0) / times.length
        : Number(this.shared?.[i] ?? 0) / 1e9;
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
