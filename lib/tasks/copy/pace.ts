import { setTimeout } from 'node:timers/promises';

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Spaces records out, at a fixed rate or by their own times. It goes by the clock, so that delays do not add up. */
export class Pace {
  private count: number = 0;
  private origin: number | undefined;

  constructor(
    private readonly rate: number | undefined,
    private readonly signal: AbortSignal,
  ) {}

  /** The next record is due at once. After a Config the events' times may start anew. */
  restart(): void {
    if (!this.rate) this.origin = undefined;
  }

  /** A promise if the next record, which was taken at `seconds`, is not due yet. */
  wait(seconds: number = 0): Promise<void> | undefined {
    const due = 1000 * (this.rate ? this.count++ / this.rate : seconds);
    const now = performance.now();
    const left = (this.origin ??= now - due) + due - now;
    return left < 1 ? undefined : setTimeout(Math.min(left, LONGEST_TIMER_MS), undefined, { signal: this.signal });
  }
}
