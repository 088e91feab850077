import { RunTimes, type TimedEvent } from '../../tasks/histogram/run-times';
import type { TimelineReply } from '../protocol';

const MOST_KEPT = 4096;
const MOST_SENT = 200;
/** With fewer events in a stretch, its rate would be mostly noise. */
const LEAST_EVENTS = 100;

/** Joins neighbours until each is `length` nanoseconds long. A short rest goes to the stretch before it. */
function joined(stretches: readonly RunTimes[], length: number): RunTimes[] {
  const sums = [new RunTimes()];
  for (const stretch of stretches)
    if (sums[sums.length - 1].merge(stretch).watched >= length) sums.push(new RunTimes());
  if (sums.length > 1 && sums[sums.length - 1].watched < length / 2)
    sums[sums.length - 2].merge(sums.pop() as RunTimes);
  return sums;
}

/** One stream's rate and dead time against its run time, in stretches that grow with the run. */
export class Timeline {
  private stretches: RunTimes[] = [new RunTimes()];
  private length: number = 1e3;

  add(event: TimedEvent): void {
    const stretch = this.stretches[this.stretches.length - 1];
    stretch.add(event);
    if (stretch.watched < this.length || this.stretches.push(new RunTimes()) <= MOST_KEPT) return;
    this.length = (2 * this.total().watched) / MOST_KEPT;
    this.stretches = joined(this.stretches, this.length);
  }

  report(): TimelineReply {
    const total = this.total();
    const count = Math.max(1, Math.min(MOST_SENT, Math.floor(total.events / LEAST_EVENTS)));
    const stretches = total.watched > 0 ? joined(this.stretches, total.watched / count) : [];
    const { run_time_sec, rate_hz, dead_fraction } = total.totals();
    let end = 0;
    return {
      ends: stretches.map(({ watched }) => (end += watched) / 1e9),
      rates: stretches.map((stretch) => stretch.totals().rate_hz ?? 0),
      deadShares: stretches.map((stretch) => stretch.totals().dead_fraction),
      seconds: run_time_sec,
      rate: rate_hz,
      deadShare: dead_fraction,
    };
  }

  private total(): RunTimes {
    return this.stretches.reduce((sum, stretch) => sum.merge(stretch), new RunTimes());
  }
}
