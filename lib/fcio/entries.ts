// The loop that tasks and the viewer use. Unlike the public loops it starts before the first Config, and it also stops
// at what lies between records, so that every byte of the input belongs to exactly one entry.
import type { Cursor } from './reader/cursor';
import { type FCIO, openAtStart } from './reader/fcio';
import { type FCIOOptions, missingStream } from './reader/options';
import type { Reading } from './reader/reading';
import type { LatestRecords } from './reader/stream-state';
import { Entry } from './table';
import { Tag } from './tag';

export { EventProbe, TimeArray } from './records/event-probe';
export type { LatestRecords } from './reader/stream-state';
export { Tag } from './tag';

/**
 * Steps through all entries of an input. Each way to step returns the entry's `Tag`, or 0 if there is no entry.
 *
 *     for (let tag; (tag = entries.next()) !== 0; ) …
 *     for (let tag; (tag = entries.nextHeld() || (await entries.nextAsync(signal))) !== 0; ) …
 *
 * By default it reads with `reuse`, so an entry's records and bytes are valid only until the next step.
 */
export class Entries implements Disposable {
  /** The reader underneath, for `path`, `damage`, `timed_out`, `orca_header` and `seekAsync`. Do not loop over it. */
  readonly io: FCIO;
  private readonly reading: Reading;
  private readonly cursor: Cursor;

  /** `source` is what `fcio_open` takes, or an `OpenSource`. Nothing is read yet. */
  constructor(source: unknown, options: FCIOOptions = {}) {
    this.io = openAtStart(source, { reuse: true, ...options });
    this.reading = this.io.reading();
    this.cursor = this.reading.cursor;
    this.cursor.stopsBetweenRecords = true;
  }

  /** Steps, and blocks while it waits for input. 0 means the end, a timeout, or that the reader is closed. */
  next(): number {
    return this.reading.advance();
  }

  /** Steps if the next entry has already been read. 0 means that `next` or `nextAsync` must be called. */
  nextHeld(): number {
    return this.cursor.step();
  }

  /** `next` that does not block the event loop. */
  nextAsync(signal?: AbortSignal): Promise<number> {
    return this.reading.advanceAsync(this.reading, signal ?? this.reading.options.signal);
  }

  /** The latest records of the latest record's stream. Each stream has one such object, so it can be a `Map`'s key. */
  get stream(): LatestRecords {
    return this.cursor.stream;
  }

  /** The stream id in the entry's ORCA packet, or 0. Between records it can differ from `stream.id`. */
  get packetStream(): number {
    return this.word(Entry.Stream);
  }

  /** The size in bytes of the ORCA packet that starts with this entry, which has a negative tag; otherwise 0. */
  get packetSize(): number {
    return this.cursor.tag < 0 ? 4 * (this.word(Entry.TraceCount) >>> 0) : 0;
  }

  /**
   * Whether the entry is a Config or a SparseEvent that is made of the ORCA packets from before 2025. Its `bytes` are
   * those packets and not FCIO: one of equal size for each trace, or a config packet, or none for a derived Config.
   */
  get isEarlier(): boolean {
    return this.cursor.at !== 0 && this.cursor.block.isEarlier(this.cursor.at);
  }

  /** The number of ORCA packets that start in this entry, those of streams that were not asked for included. */
  get packetCount(): number {
    const { tag } = this.cursor;
    if (tag < 0) return this.word(Entry.RowStride) || Number(this.packetSize > 0);
    if (!this.isEarlier || this.size === 0) return 0;
    return tag === Tag.Config ? 1 : this.word(Entry.TraceCount);
  }

  /** The number of events so far, the current one included. */
  get events(): number {
    return this.cursor.events;
  }

  /** Where the entry starts in the decompressed input. If there is no entry, where the last one ended. */
  get offset(): number {
    return this.io.offset;
  }

  /** The entry's size in bytes. */
  get size(): number {
    return this.word(Entry.Size);
  }

  /** The entry as it was read, with no copy. */
  get bytes(): Buffer {
    return this.io.bytes;
  }

  /** For the end of the input: throws a `RangeError` if the option `streamid` named none of the input's streams. */
  requireStream(): void {
    const { streamid } = this.reading.options;
    if (streamid === undefined || this.stream.config) return;
    throw missingStream(this.io.path, streamid, this.cursor.foreignStreams);
  }

  close(): void {
    this.io.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  private word(word: Entry): number {
    const { block, at } = this.cursor;
    return at === 0 ? 0 : block.table[at + word];
  }
}
