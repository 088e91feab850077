import { Tag } from '../table';
import type { Cursor } from './cursor';
import type { Reading } from './reading';

/** Records for `for…of` and for `for await…of`. All loops over one reader share its position. */
export interface FCIORecords<T> extends Iterable<T>, AsyncIterable<T> {
  [Symbol.iterator](): IterableIterator<T>;
  [Symbol.asyncIterator](): AsyncIterableIterator<T>;
}

export const enum Selection {
  Events,
  Configs,
  Statuses,
  RecEvents,
  Tags,
}

/** What a loop gets for the current record, or undefined if it is not one of its kind. */
function select(selection: Selection, tag: number, { stream }: Cursor): unknown {
  switch (selection) {
    case Selection.Events:
      return tag === Tag.Event || tag === Tag.SparseEvent || tag === Tag.EventHeader ? stream.event : undefined;
    case Selection.Configs:
      return tag === Tag.Config ? stream.config : undefined;
    case Selection.Statuses:
      return tag === Tag.Status ? stream.status : undefined;
    case Selection.RecEvents:
      return tag === Tag.RecEvent ? stream.recevent : undefined;
    case Selection.Tags:
      return tag;
  }
}

// Not generators, which cost more than all the rest of a small event.
class Loop<T> implements IterableIterator<T> {
  constructor(
    private readonly reading: Reading,
    private readonly selection: Selection,
  ) {}

  next(): IteratorResult<T> {
    let tag: number;
    let value: unknown;
    do {
      tag = this.reading.advance();
      value = tag === 0 ? undefined : select(this.selection, tag, this.reading.cursor);
    } while (value === undefined && tag !== 0);
    return { value, done: tag === 0 } as IteratorResult<T>;
  }

  [Symbol.iterator](): this {
    return this;
  }
}

class AsyncLoop<T> implements AsyncIterableIterator<T> {
  constructor(
    private readonly reading: Reading,
    private readonly selection: Selection,
  ) {}

  async next(): Promise<IteratorResult<T>> {
    const { reading } = this;
    const { signal } = reading.options;
    signal?.throwIfAborted();
    for (;;) {
      const tag = reading.tryAdvance(this) || (await reading.advanceAsync(this, signal));
      if (tag === 0) return { value: undefined, done: true };
      const value = select(this.selection, tag, reading.cursor) as T | undefined;
      if (value !== undefined) return { value, done: false };
    }
  }

  [Symbol.asyncIterator](): this {
    return this;
  }
}

export function recordsOf<T>(reading: Reading, selection: Selection): FCIORecords<T> {
  return {
    [Symbol.iterator]: () => {
      reading.requireOpen();
      return new Loop(reading, selection);
    },
    [Symbol.asyncIterator]: () => {
      reading.requireOpen();
      return new AsyncLoop(reading, selection);
    },
  };
}
