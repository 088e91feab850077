import { Frame, Master, RateDrop, Slave } from '../rogue/stream';

/** How many events or frames a second are kept of a stream, to be looked at. */
export const KEPT_PER_SECOND = 20;

class Counter extends Slave {
  count: number = 0;

  override acceptFrame(): void {
    this.count++;
  }
}

/**
 * Lets a `RateDrop` choose which records are kept. An empty frame stands in for each, so that a record which is dropped
 * has been counted but never copied.
 */
export class Thinner {
  private readonly master: Master = new Master();
  private readonly passed: Counter = new Counter();
  private readonly standIn: Frame = Frame.from(new Uint8Array());
  private isFirst: boolean = true;

  /** With 0, all are kept. */
  constructor(private readonly perSecond: number) {
    this.master.pipe(new RateDrop(true, perSecond && 1 / perSecond)).pipe(this.passed);
  }

  keepsNext(): boolean {
    // RateDrop would wait for a period before the first.
    if (this.isFirst || this.perSecond === 0) {
      this.isFirst = false;
      return true;
    }
    const before = this.passed.count;
    void this.master.sendFrame(this.standIn);
    return this.passed.count > before;
  }
}
