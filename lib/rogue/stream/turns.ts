/** A promise while a frame's delivery is not over, and nothing once it is. */
export type Held = Promise<void> | undefined;

/** Keeps pieces of work in order, and costs nothing while each of them ends at once. */
export class Turns {
  private last: Promise<void> | undefined = undefined;

  get isTaken(): boolean {
    return this.last !== undefined;
  }

  /** Has later work wait for `work`. Only the returned promise tells of its failure. */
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
