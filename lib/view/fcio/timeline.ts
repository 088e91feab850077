import type { Event } from '../../fcio';
import { DeadTime, Entry } from '../../fcio/table';
import type { TimelineReply } from '../protocol';

const MOST_KEPT = 4096;
const MOST_SENT = 200;
/** With fewer in a stretch, its rate would be mostly noise. */
const LEAST_EVENTS = 100;
/** Cards that trigger on their own are read out of order, but not by this much. */
const CLOCK_RESET_NS = 10e9;
const SELF_TRIGGERED = 11;

/** Times are in nanoseconds. */
interface Stretch {
  length: number;
  events: number;
  dead: number;
  run: number;
}

const emptyStretch = (): Stretch => ({ length: 0, events: 0, dead: 0, run: 0 });

function addTo(sum: Stretch, part: Stretch): Stretch {
  sum.length += part.length;
  sum.events += part.events;
  sum.dead += part.dead;
  sum.run += part.run;
  return sum;
}

/** Joins neighbours until each is `length` long. A short rest goes to the one before it. */
function joined(stretches: readonly Stretch[], length: number): Stretch[] {
  const sums = [emptyStretch()];
  for (const stretch of stretches) {
    if (addTo(sums[sums.length - 1], stretch).length >= length) sums.push(emptyStretch());
  }
  if (sums.length > 1 && sums[sums.length - 1].length < length / 2) addTo(sums[sums.length - 2], sums.pop() as Stretch);
  return sums;
}

/** A 64-bit value of the reader's table. The event's getters would make arrays of bigints, for every event. */
function timeAt(event: Event, word: number): number {
  return event.word(word + 1) * 2 ** 32 + (event.word(word) >>> 0);
}

/** Rate and dead time against the cards' clock, in stretches that grow with the run. Runs follow with no gap. */
export class Timeline {
  private stretches: Stretch[] = [emptyStretch()];
  private length: number = 1e3;
  private latest: number | undefined;
  /** The dead and run time so far: of each card that triggers on its own, by its first trace, or else of all. */
  private readonly clocks: Map<number, { dead: number; run: number }> = new Map();
  private hasOwnTriggers: boolean = false;

  /** A Config starts the clocks anew. */
  restart(): void {
    this.latest = undefined;
    this.clocks.clear();
  }

  add(event: Event): void {
    const stretch = this.stretches[this.stretches.length - 1];
    const now = timeAt(event, Entry.FpgaTime);
    if (this.latest === undefined || now < this.latest - CLOCK_RESET_NS) {
      this.latest = now;
    } else {
      stretch.events++;
      stretch.length += Math.max(0, now - this.latest);
      this.latest = Math.max(now, this.latest);
    }
    if (event.num_traces > 0) this.addDeadTime(stretch, event);
    if (stretch.length < this.length || this.stretches.push(emptyStretch()) <= MOST_KEPT) return;
    this.length = (2 * this.total().length) / MOST_KEPT;
    this.stretches = joined(this.stretches, this.length);
  }

  report(): TimelineReply {
    const total = this.total();
    const count = Math.max(1, Math.min(MOST_SENT, Math.floor(total.events / LEAST_EVENTS)));
    const stretches = total.length > 0 ? joined(this.stretches, total.length / count) : [];
    const rateOf = ({ events, length }: Stretch): number => (1e9 * events) / length;
    const shareOf = ({ dead, run }: Stretch): number | null => (run > 0 && dead >= 0 ? dead / run : null);
    let end = 0;
    return {
      ends: stretches.map(({ length }) => (end += length) / 1e9),
      rates: stretches.map(rateOf),
      deadShares: stretches.map(shareOf),
      seconds: total.length / 1e9,
      rate: total.length > 0 ? rateOf(total) : null,
      deadShare: shareOf(total),
    };
  }

  private total(): Stretch {
    return this.stretches.reduce(addTo, emptyStretch());
  }

  private addDeadTime(stretch: Stretch, event: Event): void {
    this.hasOwnTriggers ||= event.type === SELF_TRIGGERED;
    const key = this.hasOwnTriggers ? event.trace_list[0] : -1;
    let clock = this.clocks.get(key);
    if (!clock) this.clocks.set(key, (clock = { dead: 0, run: 0 }));
    const dead = timeAt(event, Entry.Details + 2 * DeadTime.Dead);
    const run = timeAt(event, Entry.Details + 2 * DeadTime.Run);
    stretch.dead += dead - clock.dead;
    stretch.run += run - clock.run;
    clock.dead = dead;
    clock.run = run;
  }
}
