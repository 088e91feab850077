// Adds up the times of a set of events. The rule for what each event adds is in native/fcio/run_clock.h.

/** An event or RecEvent of a reader that was opened with `runTimes`. The numbers are the fields of `fcio::Elapsed`. */
export interface TimedEvent {
  elapsed(field: 0 | 1 | 2 | 3): number;
}

/** How long a stream ran, how long it was dead, and how often it triggered. */
export interface RunTotals {
  /** From the first event to the last, without the gaps between runs and without ranges that damage took. */
  duration_sec: number;
  /** The same, with the time before each run's first event. Where cards trigger on their own, it is their mean. */
  run_time_sec: number;
  /** The part of the run time in which the cards could not trigger. */
  dead_time_sec: number;
  /** Dead time over run time, or null with no run time. */
  dead_fraction: number | null;
  /** Events in a second of run time, or null with no run time. Cards that trigger on their own add their rates. */
  rate_hz: number | null;
}

/** The sums over events of one stream. The sums of parts add up to those of the whole. */
export class RunTimes {
  events: number = 0;
  /** The run time in nanoseconds on one clock for all cards, which is what the rate refers to. */
  watched: number = 0;
  private duration: number = 0;
  private run: number = 0;
  private dead: number = 0;

  add(event: TimedEvent): void {
    this.events++;
    this.duration += event.elapsed(0);
    this.watched += event.elapsed(1);
    this.run += event.elapsed(2);
    this.dead += event.elapsed(3);
  }

  merge(part: RunTimes): this {
    this.events += part.events;
    this.duration += part.duration;
    this.watched += part.watched;
    this.run += part.run;
    this.dead += part.dead;
    return this;
  }

  totals(): RunTotals {
    const { events, duration, watched, run, dead } = this;
    return {
      duration_sec: duration / 1e9,
      run_time_sec: run / 1e9,
      dead_time_sec: dead / 1e9,
      dead_fraction: run > 0 ? dead / run : null,
      rate_hz: watched > 0 ? events / (watched / 1e9) : null,
    };
  }
}
