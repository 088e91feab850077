import type { Random } from './random';

export const TICKS_PER_SECOND = 250_000_000;
/** Simulated runs start on the first of January 2026. */
export const START_SECONDS = 1_767_225_600;
export const ENABLED_AT_TICKS = TICKS_PER_SECOND / 2;

// The share of triggers that fill the readout's buffer.
const BUSY_CHANCE = 0.05;

export function secondsAndTicks(ticks: number): [number, number] {
  return [Math.floor(ticks / TICKS_PER_SECOND), ticks % TICKS_PER_SECOND];
}

/** Triggers at random times, and dead windows in which there are none. Times are in ticks of 4 ns. */
export class Clock {
  now: number = ENABLED_AT_TICKS;
  deadTicks: number = 0;
  /** A run's first events report when the trigger was enabled, as a window that starts at 0. */
  private window: [start: number, stop: number] = [0, ENABLED_AT_TICKS];

  constructor(
    private readonly rate: number,
    private readonly deadFraction: number,
    private readonly random: Random,
  ) {}

  /** Moves to the next trigger. */
  advance(): void {
    const { random, deadFraction } = this;
    const meanGap = TICKS_PER_SECOND / this.rate;
    if (this.now > ENABLED_AT_TICKS && deadFraction > 0 && random.uniform() < BUSY_CHANCE) {
      const length = 1 + Math.floor(random.exponential((meanGap * deadFraction) / BUSY_CHANCE));
      this.window = [this.now + 1, (this.now += 1 + length)];
      this.deadTicks += length;
    }
    this.now += 1 + Math.floor(random.exponential(meanGap * (1 - deadFraction)));
  }

  deadregion(channels: number): number[] {
    return [...this.window.flatMap(secondsAndTicks), TICKS_PER_SECOND - 1, 0, channels];
  }
}
