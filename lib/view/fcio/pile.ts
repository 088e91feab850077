// `scan` reads whole inputs, while the viewer needs the events of one setup, or a sample of a live peer. So it copies
// those events into piles, which are small FCIO runs in memory, and scans each pile.
import { setTimeout } from 'node:timers/promises';
import { Tag } from '../../fcio/entries';
import { encodeConfig } from '../../fcio/writer/encode-config';
import { encodeEvent } from '../../fcio/writer/encode-event';
import { Encoder } from '../../fcio/writer/encoder';
import { type Glimpse, setupOf } from './snapshot';

const FULL_BYTES = 4 << 20;
const MOST_SAMPLE_BYTES = 32 << 20;
/** How long a reader of piles sleeps when a live source has nothing new. */
export const POLL_MS = 200;

/** Events of one setup, as FCIO. */
export class EventPile {
  /** Where each event stands in the source. */
  readonly positions: number[] = [];
  private readonly out: Encoder = new Encoder();

  get bytes(): Buffer {
    return this.out.bytes;
  }

  get isFull(): boolean {
    return this.out.length >= FULL_BYTES;
  }

  add({ index, config, event }: Glimpse): void {
    const { out } = this;
    if (this.positions.push(index) === 1) {
      out.protocolHeader();
      encodeConfig(out, config);
    }
    if (event.isEarlier()) encodeEvent(out, Tag.SparseEvent, event, config);
    else out.raw(event.recordBytes());
  }

  /** Keeps the memory. */
  clear(): void {
    this.positions.length = this.out.length = 0;
  }
}

/** The latest of the events that are sampled from a peer, in bounded memory. */
export class LiveSample {
  private readonly kept: Map<EventPile, string> = new Map();
  /** By setup, the pile that still takes events. */
  private readonly open: Map<string, EventPile> = new Map();
  private bytes: number = 0;

  add(glimpse: Glimpse): void {
    const setup = setupOf(glimpse);
    const pile = this.open.get(setup) ?? new EventPile();
    this.open.set(setup, pile);
    pile.add(glimpse);
    if (pile.isFull) this.seal(setup);
  }

  /** The setup's piles that are kept, and then those that come until `isOver`. */
  async *piles(setup: string, isOver: () => boolean, signal: AbortSignal): AsyncGenerator<EventPile> {
    for (let last = -1; ; await setTimeout(POLL_MS, undefined, { signal })) {
      const wasOver = isOver();
      this.seal(setup);
      for (const [pile, id] of [...this.kept]) {
        if (id !== setup || pile.positions[0] <= last) continue;
        last = pile.positions[0];
        yield pile;
      }
      if (wasOver) return;
    }
  }

  private seal(setup: string): void {
    const pile = this.open.get(setup);
    if (!pile) return;
    this.open.delete(setup);
    this.kept.set(pile, setup);
    this.bytes += pile.bytes.buffer.byteLength;
    for (const oldest of this.kept.keys()) {
      if (this.bytes <= MOST_SAMPLE_BYTES || oldest === pile) break;
      this.kept.delete(oldest);
      this.bytes -= oldest.bytes.buffer.byteLength;
    }
  }
}
