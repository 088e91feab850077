import type { Cursor } from './cursor';
import type { ReaderState } from './state';

/** One pass over a reader's records, for `for…of` or `for await…of`. */
export interface Records<T> extends IterableIterator<T>, AsyncIterable<T> {
  /** Reads on another thread, so the event loop goes on. */
  [Symbol.asyncIterator](): AsyncIterableIterator<T>;
}

const done = (): IteratorReturnResult<undefined> => ({ done: true, value: undefined });

export class RecordIterator<T> implements Records<T> {
  private isDone: boolean = false;

  constructor(
    private readonly state: ReaderState,
    private readonly signal: AbortSignal | undefined,
  ) {
    state.begin(this);
  }

  [Symbol.iterator](): this {
    return this;
  }

  next(): IteratorResult<T, undefined> {
    const value = this.pull(true);
    return { done: value === undefined, value } as IteratorResult<T, undefined>;
  }

  return(): IteratorResult<T, undefined> {
    if (!this.isDone && this.state.owner === this) this.state.leave();
    this.isDone = true;
    return done();
  }

  [Symbol.asyncIterator](): AsyncIterableIterator<T> {
    // Calls that come while one waits take their turns after it.
    let waiting: Promise<unknown> | undefined;
    const next = async (): Promise<IteratorResult<T, undefined>> => {
      while (waiting) await waiting;
      for (;;) {
        if (this.signal?.aborted && !this.isDone) {
          this.return();
          throw this.signal.reason;
        }
        const value = this.pull(false);
        if (value !== undefined) return { done: false, value };
        if (this.isDone) return done();
        const fed = this.feed(this.state.cursor);
        waiting = fed.catch(() => {});
        try {
          await fed;
        } finally {
          waiting = undefined;
        }
      }
    };
    const iterator = { next, return: async () => this.return(), [Symbol.asyncIterator]: () => iterator };
    return iterator;
  }

  /** The next record; none at the end, or where it would have to read and may not. */
  private pull(mayRead: boolean): T | undefined {
    const { state } = this;
    if (this.isDone) return undefined;
    if (state.owner !== this) throw new Error('records() has been called again, which ends the earlier iterator');
    if (state.cursor.isBusy) throw new Error('an awaited read is still pending: await it first');
    try {
      for (;;) {
        // The cursor is fetched in each round, since `onDamage` may have moved the reader.
        const { cursor } = state;
        state.isPositioned = false;
        const record = cursor.take();
        if (record !== undefined) return record as T;
        const step = cursor.step(mayRead);
        if (step === 'moved' || cursor !== state.cursor) continue;
        this.isDone = step === 'stopped';
        return undefined;
      }
    } catch (error) {
      this.isDone = true;
      state.cursor.close();
      throw error;
    }
  }

  private async feed(cursor: Cursor): Promise<void> {
    try {
      await cursor.feed(this.signal);
    } catch (error) {
      if (!this.signal?.aborted) cursor.close();
      this.return();
      throw error;
    }
  }
}
