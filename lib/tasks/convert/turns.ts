import { setImmediate } from 'node:timers/promises';

const TURN_MILLISECONDS = 2;

/** Lets long work share the event loop: `if (turns.isDue()) await turns.yield()`. */
export class Turns {
  private startedAt: number = performance.now();

  constructor(private readonly signal: AbortSignal | undefined) {}

  isDue(): boolean {
    return performance.now() - this.startedAt >= TURN_MILLISECONDS;
  }

  /** Throws after an abort. */
  async yield(): Promise<void> {
    await setImmediate();
    this.signal?.throwIfAborted();
    this.startedAt = performance.now();
  }
}
