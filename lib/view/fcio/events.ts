// The events that can be looked at, behind one interface for files and for peers.
import { formatCount } from '../../common/format';
import type { Pass } from '../pass';
import type { SetupSummary } from '../protocol';
import { Refusal } from '../query';
import { Recent } from '../shelf';
import { KEPT_PER_SECOND, Thinner } from '../thinner';
import { EventFile, type Test } from './event-file';
import { EventPile, LiveSample } from './pile';
import { setupOf, type Snapshot, type Walk } from './snapshot';

export interface Events {
  /** The latest event of a peer is the latest that passes `test`, if any does. */
  at(position: number | 'latest', test: Test, signal: AbortSignal): Promise<Snapshot> | Snapshot;
  /** The position of the nearest event after or before `from` that passes `test`. */
  find(
    from: number,
    isForward: boolean,
    test: Test,
    signal: AbortSignal,
  ): Promise<number | undefined> | number | undefined;
  /** The events after or before `from` that pass `test`. Each group of piles lies further from `from` than the last. */
  near(
    from: number,
    isForward: boolean,
    test: Test,
    signal: AbortSignal,
  ): Iterable<AsyncIterable<EventPile> | EventPile[]>;
  /** A setup's events from its first on, among at most `count` of the source. It waits for more until `isOver`. */
  piles(setup: SetupSummary, count: number, isOver: () => boolean, signal: AbortSignal): AsyncIterable<EventPile>;
  close(): void;
}

export class FileEvents implements Events {
  private readonly file: EventFile;

  constructor(
    private readonly pass: Pass,
    private readonly canSeek: boolean,
  ) {
    this.file = this.open();
  }

  at(position: number | 'latest', _: Test, signal: AbortSignal): Promise<Snapshot> {
    return this.file.at(position === 'latest' ? Math.max(0, this.pass.progress.count - 1) : position, signal);
  }

  find(from: number, isForward: boolean, test: Test, signal: AbortSignal): Promise<number | undefined> {
    return this.file.find(from, isForward, test, signal);
  }

  *near(from: number, isForward: boolean, test: Test, signal: AbortSignal): Generator<AsyncIterable<EventPile>> {
    for (const stretch of this.file.stretchesFrom(from, isForward)) yield this.file.piles(stretch, test, signal);
  }

  /** It has a reader of its own, so that stepping does not wait for it. */
  async *piles(
    setup: SetupSummary,
    count: number,
    isOver: () => boolean,
    signal: AbortSignal,
  ): AsyncGenerator<EventPile> {
    const [file, first] = [this.open(), setup.firstEvent ?? 0];
    try {
      yield* file.piles([first, first + count], (glimpse) => setupOf(glimpse) === setup.id, signal, isOver);
    } finally {
      file.close();
    }
  }

  close(): void {
    this.file.close();
  }

  private open(): EventFile {
    const { peer, options, signal, progress } = this.pass;
    const { streamid, recover } = options;
    // With a timeout, a reader can go on after it has met the end of a growing file.
    const timeout = progress.access === 'growing' ? 0 : undefined;
    // Damage is reported by the reading of the whole source.
    return new EventFile(peer, this.canSeek, { streamid, recover, signal, timeout, onDamage: () => undefined });
  }
}

/** Of a peer, a few events a second are kept to step through, and a larger sample for spectra. */
export class PeerEvents implements Events {
  private readonly recent: Recent<Snapshot> = new Recent();
  private readonly thinner: Thinner = new Thinner(KEPT_PER_SECOND);
  private readonly sample: LiveSample = new LiveSample();

  add(walk: Walk, isSampled: boolean): void {
    if (this.thinner.keepsNext()) this.recent.put(walk.snapshot());
    if (isSampled) this.sample.add(walk);
  }

  at(position: number | 'latest', test: Test): Snapshot {
    const snapshot = this.recent.show(position, test);
    if (snapshot) return snapshot;
    const n = position === 'latest' ? 0 : position;
    throw new Refusal(404, `Event ${formatCount(n)} is not among the few that are kept of a live peer`);
  }

  find(from: number, isForward: boolean, test: Test): number | undefined {
    return this.beyond(from, isForward, test).at(isForward ? 0 : -1)?.index;
  }

  near(from: number, isForward: boolean, test: Test): EventPile[][] {
    const pile = new EventPile();
    for (const snapshot of this.beyond(from, isForward, test)) pile.add(snapshot);
    return pile.positions.length > 0 ? [[pile]] : [];
  }

  piles(setup: SetupSummary, _: number, isOver: () => boolean, signal: AbortSignal): AsyncIterable<EventPile> {
    return this.sample.piles(setup.id, isOver, signal);
  }

  close(): void {}

  private beyond(from: number, isForward: boolean, test: Test): Snapshot[] {
    return this.recent.items().filter((one) => (isForward ? one.index > from : one.index < from) && test(one));
  }
}
