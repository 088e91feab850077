/** How many events or frames a second are kept of a stream, to be looked at. */
export const KEPT_PER_SECOND = 20;

/** Chooses at most so many items a second from a stream, starting with the first. */
export class Thinner {
  private nextAt: number = 0;

  /** With 0, all are kept. */
  constructor(private readonly perSecond: number) {}

  keepsNext(): boolean {
    if (this.perSecond === 0) return true;
    const now = performance.now();
    if (now < this.nextAt) return false;
    this.nextAt = now + 1000 / this.perSecond;
    return true;
  }
}
