import { formatTime } from '../../common/format';
import { type LatestRecords } from '../../fcio/entries';
import { isEvent, Tag } from '../../fcio/tag';
import type { Config } from '../../fcio/records/config';
import type { Event } from '../../fcio/records/event';
import { CardErrors } from '../card-errors';
import { RunTimes } from '../histogram/run-times';
import type { StreamSummary } from './types';

/** Adds up the records of one stream. */
export class StreamTally {
  private firstConfig: Config | undefined;
  private configs: number = 0;
  private events: number = 0;
  private start: bigint | undefined;
  private readonly cardErrors: CardErrors = new CardErrors();
  private readonly hasTrace: boolean[] = [];
  /** How many of the current Config's traces no event has had yet. */
  private unseenTraces: number = 0;
  private readonly earlierTimes: RunTimes = new RunTimes();
  /** Of the events, and of the RecEvents, since the latest Config. */
  private times: [RunTimes, RunTimes] = [new RunTimes(), new RunTimes()];

  constructor(private readonly stream: LatestRecords) {}

  /** Takes the stream's latest record, which has this tag and offset. */
  add(tag: number, offsetOf: { offset: number }): void {
    const { event, recevent, status, config } = this.stream;
    if (isEvent(tag) && event) {
      this.addEvent(event);
    } else if (tag === Tag.RecEvent && recevent) {
      this.start ??= recevent.unix_time_utc_nsec;
      this.times[1].add(recevent);
    } else if (tag === Tag.Status && status) {
      this.cardErrors.add(status, offsetOf.offset);
    } else if (tag === Tag.Config && config) {
      this.firstConfig ??= config;
      this.configs++;
      this.unseenTraces = config.tracemap.filter((_, trace) => !this.hasTrace[trace]).length;
      this.settleTimes();
    }
  }

  summary(): StreamSummary {
    const { firstConfig, configs, events, start, cardErrors } = this;
    this.settleTimes();
    return {
      streamid: this.stream.id || (firstConfig?.streamid ?? 0),
      config: firstConfig?.toJSON() as StreamSummary['config'],
      configs,
      events,
      channels: this.hasTrace.flatMap((_, trace) => trace),
      start_time: start === undefined ? undefined : formatTime(start),
      ...this.earlierTimes.totals(),
      bad_statuses: cardErrors.badStatuses,
      card_errors: cardErrors.cards,
    };
  }

  private addEvent(event: Event): void {
    this.events++;
    this.start ??= event.unix_time_utc_nsec;
    this.times[0].add(event);
    if (this.unseenTraces === 0) return;
    for (const trace of event.trace_list) {
      if (!this.hasTrace[trace]) this.unseenTraces--;
      this.hasTrace[trace] = true;
    }
  }

  /** RecEvents count only where a Config is followed by no events. */
  private settleTimes(): void {
    this.earlierTimes.merge(this.times[this.times[0].events > 0 ? 0 : 1]);
    this.times = [new RunTimes(), new RunTimes()];
  }
}
