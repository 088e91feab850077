const MOST_ITEMS = 256;
const MOST_BYTES = 64 * 2 ** 20;

export interface Shelved {
  index: number;
  /** The memory that it takes. */
  size: number;
}

/** The events or records that were put last, in bounded memory. */
export class Shelf<T extends Shelved> {
  private readonly byIndex: Map<number, T> = new Map();
  private bytes: number = 0;

  /** How many items of this size fit. */
  static room(size: number): number {
    return Math.min(MOST_ITEMS, Math.floor(MOST_BYTES / size));
  }

  get(index: number): T | undefined {
    return this.byIndex.get(index);
  }

  put(item: T): T {
    this.remove(item.index);
    this.byIndex.set(item.index, item);
    this.bytes += item.size;
    for (const index of this.byIndex.keys()) {
      if (index === item.index || (this.bytes <= MOST_BYTES && this.byIndex.size <= MOST_ITEMS)) break;
      this.remove(index);
    }
    return item;
  }

  items(): T[] {
    return [...this.byIndex.values()];
  }

  private remove(index: number): void {
    this.bytes -= this.byIndex.get(index)?.size ?? 0;
    this.byIndex.delete(index);
  }
}

/** What can be shown of a stream that has passed: its newest items, and those that a page may have paused at. */
export class Recent<T extends Shelved> {
  private readonly newest: Shelf<T> = new Shelf();
  private readonly shown: Shelf<T> = new Shelf();

  put(item: T): void {
    this.newest.put(item);
  }

  /** In the order in which they came. */
  items(): T[] {
    return [...new Set([...this.shown.items(), ...this.newest.items()])].sort((a, b) => a.index - b.index);
  }

  /** The latest is the latest that `suits`, if any does. */
  show(position: number | 'latest', suits: (item: T) => boolean): T | undefined {
    const items = this.items();
    const item =
      position === 'latest' ? (items.findLast(suits) ?? items.at(-1)) : items.find(({ index }) => index === position);
    return item && this.shown.put(item);
  }
}
