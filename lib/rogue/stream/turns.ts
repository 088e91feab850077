/** The result of a delivery: a promise if it is still going on, and undefined if it is complete. */
export type Held = Promise<void> | undefined;

/** A queue that keeps deliveries in order. It creates no promise as long as each delivery completes at once. */
export class Turns {
  private last: Promise<void> | undefined = undefined;

  get isTaken(): boolean {
    return this.last !== undefined;
  }

  /** Makes later deliveries wait for `work`. A failure of `work` rejects only the promise that this returns. */
  take(work: Promise<void>): Promise<void> {
    let release: () => void;
    const turn = (this.last = new Promise<void>((resolve) => (release = resolve)));
    const end = (): void => {
      if (this.last === turn) this.last = undefined;
      release();
    };
    return work.then(end, (error: unknown) => {
      end();
      throw error;
    });
  }

  queue(start: () => Held): Promise<void> {
    return this.take(Promise.resolve(this.last).then(start));
  }
}
