// Each event reports only the latest dead window, so leaving events out would lose dead time. Here a kept event's
// window is made longer by the windows that were left out before it. Any reader then finds the true dead time.
import type { Event } from '../../fcio/records/event';
import { PER_CARD_TYPE } from '../../fcio/records/event-base';

const SECOND = 1_000_000_000n;
const TICK = 4n;
const ALL_TRACES = 'all';

const nanosecondsOf = (pps: number, ticks: number): bigint => BigInt(pps) * SECOND + BigInt(ticks) * TICK;
const ppsAndTicksOf = (time: bigint): number[] => [Number(time / SECOND), Number((time % SECOND) / TICK)];

/** What the copy has reported so far for one set of traces, in nanoseconds. */
interface Reported {
  /** The input's dead time that it accounts for. */
  dead: bigint;
  /** The end of the latest window. Readers ignore a window that ends no later. */
  stop: bigint;
  /** The time of the latest kept event. */
  now: bigint;
}

/** Follows the kept events of one stream, from a Config to the next. */
export class DeadWindows {
  /** False once the input has done something that longer windows cannot make up for. */
  isExact: boolean = true;
  private readonly byTraces: Map<string, Reported> = new Map();

  /** The `deadregion` that the next kept event needs, or undefined if its own is right. */
  regionFor(event: Event): Int32Array | undefined {
    const { deadregion, fpga_time_nsec: now, dead_time_nsec } = event;
    const [start, stop] = [0, 2].map((i) => nanosecondsOf(deadregion[i] ?? 0, deadregion[i + 1] ?? 0));
    const [dead] = dead_time_nsec;
    const { reported, isFirst } = this.reportedFor(event, dead);
    const owed = dead - reported.dead;
    const isNew = start > 0n && stop > reported.stop;
    // A window that lies in the future is not yet part of `dead`.
    const hasEnded = stop <= now;
    const canSettle = owed > 0n && now > reported.stop;
    if (!canSettle || (isNew && hasEnded && owed === stop - start)) {
      if (!isNew) return undefined;
      reported.stop = stop;
      if (!isFirst || !hasEnded) reported.dead += stop - start;
      return undefined;
    }
    // If this hides a window that lies in the future, that window is owed once it has ended.
    const end = isNew && hasEnded ? stop : now;
    Object.assign(reported, { dead, stop: end });
    if (owed >= end) this.isExact = false;
    const region = deadregion.slice();
    region.set([...ppsAndTicksOf(end - owed), ...(end === stop ? [] : ppsAndTicksOf(end))]);
    return this.isExact ? region : undefined;
  }

  private reportedFor(event: Event, dead: bigint): { reported: Reported; isFirst: boolean } {
    const { type, deadregion, fpga_time_nsec: now } = event;
    const traces = type === PER_CARD_TYPE && deadregion.length >= 7 ? deadregion.subarray(5, 7).join() : ALL_TRACES;
    const known = this.byTraces.get(traces);
    const reported = known ?? { dead, stop: 0n, now };
    this.byTraces.set(traces, reported);
    const mixesCardsAndSystem = this.byTraces.size > 1 && this.byTraces.has(ALL_TRACES);
    const hasClockReset = now < reported.now - SECOND;
    if (mixesCardsAndSystem || hasClockReset) this.isExact = false;
    reported.now = now;
    return { reported, isFirst: !known };
  }
}
