// This folder has a class for each kind of FCIO record, and RecordView is their base. A record object holds its block
// and the position of its table entry, and decodes a field only when it is read. Samples are views of the block.
// event-base.ts has what Event and RecEvent share, and the fsp- files have the software trigger's records.
import { inspect, type InspectOptions } from 'node:util';
import { makeCloneable } from '../../common/cloneable';
import { toPlain } from '../../common/json';
import type { Block } from '../block';
import { Entry, Header } from '../table';

const fieldsByClass = new Map<object, string[]>();

/** A record in a block of the input. Its getters decode a field when it is asked for. */
export abstract class RecordView {
  /** @internal */
  declare block: Block;
  /** @internal */
  declare at: number;
  /** The fields that have been asked for. */
  declare private cache: Map<string, unknown> | undefined;

  /** @internal */
  constructor(block: Block, at: number) {
    this.block = block;
    this.at = at;
    this.cache = undefined;
  }

  /** @internal */
  show(block: Block, at: number): void {
    this.block = block;
    this.at = at;
    this.cache = undefined;
  }

  /** @internal Moves the record to memory of its own, so that its block can be used again. */
  detach(): void {
    this.show(this.block.extract(this.at), Header.Words);
  }

  /** @internal An object of its own for the record that this one shows now. It shares the record's memory. */
  snapshot(): this {
    const View = this.constructor as new (block: Block, at: number, config: unknown) => this;
    return new View(this.block, this.at, (this as { config?: unknown }).config);
  }

  /**
   * The same record in memory of its own, so that keeping it does not keep its whole block. It stays valid with `reuse`
   * too. `structuredClone` and `postMessage` of it give a plain object with its fields.
   */
  copy(): this {
    const copy = makeCloneable(this.snapshot(), this.fieldNames());
    copy.detach();
    copy.block.isCopy = true;
    return copy;
  }

  /** The fields as plain data, with each `bigint` as a decimal string. */
  toJSON(): Record<string, unknown> {
    return toPlain(this.fields()) as Record<string, unknown>;
  }

  /** @internal */
  [inspect.custom](depth: number, options: InspectOptions): string {
    const name = this.constructor.name;
    return depth < 0 ? `[${name}]` : `${name} ${inspect(this.fields(), { ...options, depth })}`;
  }

  /** @internal The record as it was read. */
  recordBytes(): Buffer {
    return this.block.bytesOf(this.at);
  }

  /** @internal Whether `recordBytes` are the ORCA packets from before 2025, and so are not FCIO. */
  isEarlier(): boolean {
    return this.block.isEarlier(this.at);
  }

  /** @internal The names of the fields that are shown. */
  fieldNames(): string[] {
    const prototype = Object.getPrototypeOf(this) as object;
    if (!fieldsByClass.has(prototype)) fieldsByClass.set(prototype, gettersOf(prototype));
    return fieldsByClass.get(prototype) as string[];
  }

  /** @internal */
  word(word: Entry): number {
    return this.block.table[this.at + word];
  }

  /** @internal The frame whose offset and size stand at that word of the entry. */
  protected frameAt(word: number): Buffer {
    return this.block.bytesOf(this.at, this.word(word), this.word(word + 1));
  }

  /** @internal So that `record.field[i]` in a loop works the field out once. */
  protected cached<T>(name: string, compute: () => T): T {
    const cache = (this.cache ??= new Map<string, unknown>());
    if (!cache.has(name)) cache.set(name, compute());
    return cache.get(name) as T;
  }

  private fields(): Record<string, unknown> {
    return Object.fromEntries(this.fieldNames().map((name) => [name, this[name as keyof this]]));
  }
}

/** The names of a record class's fields, those of its base first. */
export function gettersOf(prototype: object): string[] {
  if (prototype === RecordView.prototype) return [];
  const own = Object.entries(Object.getOwnPropertyDescriptors(prototype)).filter(([, property]) => property.get);
  return [...gettersOf(Object.getPrototypeOf(prototype) as object), ...own.map(([name]) => name)];
}
