import { isEvent, Tag } from '../tag';
import type { Reading } from './reading';

/** Records for `for…of`, `for await…of` and `next()`. All loops over one reader share its position. */
export interface FCIORecords<T> extends Iterable<T>, AsyncIterable<T> {
  /** Reads the next record of this kind, and blocks while it waits for input. */
  next(): IteratorResult<T, undefined>;
  /** A loop that blocks while it waits for input. */
  [Symbol.iterator](): IterableIterator<T>;
  /** A loop that never blocks the event loop. */
  [Symbol.asyncIterator](): AsyncIterableIterator<T>;
}

/** What a loop yields. */
export const enum Yield {
  Events,
  Configs,
  Statuses,
  RecEvents,
  Tags,
}

/** What a loop gets for the current record, or undefined if the record is of another kind. */
function valueOf(kind: Yield, tag: number, { cursor: { stream }, reuse }: Reading): unknown {
  switch (kind) {
    case Yield.Events:
      return !isEvent(tag) ? undefined : reuse ? stream.event : stream.event?.snapshot();
    case Yield.Configs:
      return tag === Tag.Config ? stream.config : undefined;
    case Yield.Statuses:
      return tag !== Tag.Status ? undefined : reuse ? stream.status : stream.status?.snapshot();
    case Yield.RecEvents:
      return tag !== Tag.RecEvent ? undefined : reuse ? stream.recevent : stream.recevent?.snapshot();
    case Yield.Tags:
      return tag;
  }
}

// The loops are classes, because a generator costs more than all the rest of a small event.
class Loop<T> implements IterableIterator<T> {
  constructor(
    protected readonly reading: Reading,
    protected readonly kind: Yield,
  ) {}

  next(): IteratorResult<T, undefined> {
    let tag: number;
    let value: unknown;
    do {
      tag = this.reading.advance();
      value = tag === 0 ? undefined : valueOf(this.kind, tag, this.reading);
    } while (value === undefined && tag !== 0);
    return { value, done: tag === 0 } as IteratorResult<T, undefined>;
  }

  /** A loop that is left early keeps the reader's position. */
  return(): IteratorResult<T, undefined> {
    this.reading.pause();
    return { value: undefined, done: true };
  }

  [Symbol.iterator](): Loop<T> {
    return this;
  }
}
// From Node 22 on, this gives the loops `map`, `filter`, `take` and the other iterator helpers.
Object.setPrototypeOf(Loop.prototype, Object.getPrototypeOf(Object.getPrototypeOf([].values())) as object);

class AsyncLoop<T> implements AsyncIterableIterator<T> {
  constructor(
    private readonly reading: Reading,
    private readonly kind: Yield,
  ) {}

  // It is not an async function, which would cost a second object for each record that is already there.
  next(): Promise<IteratorResult<T>> {
    const { reading } = this;
    if (reading.options.signal?.aborted) return this.nextAfterWait();
    try {
      for (let tag; (tag = reading.tryAdvance(this)) !== 0;) {
        const value = valueOf(this.kind, tag, reading) as T | undefined;
        if (value !== undefined) return Promise.resolve({ value, done: false });
      }
    } catch (error) {
      return Promise.reject(error as Error);
    }
    return this.nextAfterWait();
  }

  async return(): Promise<IteratorResult<T>> {
    this.reading.pause();
    return { value: undefined, done: true };
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  private async nextAfterWait(): Promise<IteratorResult<T>> {
    const { reading } = this;
    const { signal } = reading.options;
    signal?.throwIfAborted();
    for (;;) {
      const tag = reading.tryAdvance(this) || (await reading.advanceAsync(this, signal));
      if (tag === 0) return { value: undefined, done: true };
      const value = valueOf(this.kind, tag, reading) as T | undefined;
      if (value !== undefined) return { value, done: false };
    }
  }
}

/** What `io.events` and its siblings are. */
export class Records<T> extends Loop<T> implements FCIORecords<T> {
  override [Symbol.iterator](): Loop<T> {
    this.reading.requireOpen();
    return new Loop(this.reading, this.kind);
  }

  [Symbol.asyncIterator](): AsyncIterableIterator<T> {
    this.reading.requireOpen();
    return new AsyncLoop(this.reading, this.kind);
  }
}
