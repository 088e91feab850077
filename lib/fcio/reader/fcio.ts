// The reader of FCIO and ORCA files. The addon reads and parses a block of records at a time, and describes them in a
// table with one entry for each record. This folder steps through those entries and makes record objects of them.
//
// FCIO, below, is the public class, with fcio-py's names. opening.ts opens the input. A Feed (feed.ts) supplies the
// blocks, from the addon or from the user's memory. The Cursor (cursor.ts) moves from entry to entry without ever
// waiting, and keeps each stream's latest records in a StreamState. The Reading (reading.ts) joins the two: when the
// cursor has finished a block, it waits for the next one, with or without blocking. iteration.ts builds the loops on
// that. origin.ts reopens an input for a seek, and lead.ts keeps what a writer needs to copy records byte for byte.
import { inspect, type InspectOptions } from 'node:util';
import { checkInteger, checkOptions, checkSignal, misuse } from '../../common/arguments';
import type { DaqError } from '../../errors';
import type { Config } from '../records/config';
import type { Event } from '../records/event';
import type { RecEvent } from '../records/rec-event';
import type { Status } from '../records/status';
import type { Cursor } from './cursor';
import { MemoryFeed } from './feed';
import { type FCIORecords, Records, Yield } from './iteration';
import { readToConfig, readToConfigAsync, startReading, startReadingAsync } from './opening';
import { asBytes, checkFCIOOptions, checkSource, type FCIOOptions, type Source } from './options';
import { type OrcaHeader, parseOrcaHeader } from './orca-header';
import { invalidState, type Reading } from './reading';
import type { FSP } from './stream-state';

/** A reader of FCIO, plain or inside an ORCA file. Its record fields show the latest record of each kind. */
export class FCIO implements Disposable, AsyncDisposable {
  private opened: Reading | undefined;

  /** Opens `peer`, if one is given. */
  constructor(peer?: Source, options: FCIOOptions = {}) {
    if (peer !== undefined) this.open(peer, options);
  }

  /** Closes what is open, opens `peer`, and reads up to and including the first Config. */
  open(peer: Source, options: FCIOOptions = {}): void {
    const input = checkSource('peer', peer);
    const settings = checkFCIOOptions(options);
    this.close();
    this.take(readToConfig(startReading(input, settings)));
  }

  /** Releases the file or connection, and ends a pending read. The latest records stay readable. */
  close(): void {
    this.opened?.close();
  }

  /** Whether `open` has been called, and `close` has not. */
  is_open(): boolean {
    return this.opened?.isOpen ?? false;
  }

  /** Reads the next record. False at the end or at a timeout, after either of which it can be called again. */
  get_record(): boolean {
    const reading = this.reading();
    reading.requireOpen();
    return reading.advance() !== 0;
  }

  /** `get_record` that never blocks the event loop. */
  async getRecordAsync(options: { signal?: AbortSignal } = {}): Promise<boolean> {
    const reading = this.reading();
    reading.requireOpen();
    return (await reading.advanceAsync(reading, this.signalOf(options))) !== 0;
  }

  /**
   * Goes to the `n`th event of a plain file or of a `.zst` file of many frames, counted from 0, with the Config, status and dead time that hold
   * there. `event` then shows it, and it is also the next record that a loop or `get_record` gives.
   */
  seek(n: number): void {
    this.reading().seek(checkInteger('n', n));
  }

  /** `seek` that never blocks the event loop. */
  async seekAsync(n: number, options: { signal?: AbortSignal } = {}): Promise<void> {
    await this.reading().seekAsync(checkInteger('n', n), this.signalOf(options));
  }

  /** Gives a reader of memory its next block, which starts at a record, in place of what is left of the last one. */
  set_mem_field(mview: Uint8Array): void {
    const bytes = asBytes(mview);
    if (!(bytes instanceof Uint8Array)) throw misuse('mview', 'a Uint8Array', mview);
    this.reading().requireIdle();
    const cursor = this.cursor();
    if (!(cursor.feed instanceof MemoryFeed)) {
      throw new TypeError('set_mem_field needs a reader that was opened on uncompressed memory, and has not sought');
    }
    cursor.abandonBlock();
    cursor.feed.replace(bytes, cursor.position()[0]);
  }

  /** The bytes that have been read as records so far, minus `offset`. */
  read_bytes(offset: number = 0): number {
    const [passed, skipped] = this.cursor().position();
    return passed - skipped - checkInteger('offset', offset);
  }

  /** The bytes that have been skipped so far, minus `offset`: unknown frames, other streams and lost ranges. */
  skipped_bytes(offset: number = 0): number {
    return this.cursor().position()[1] - checkInteger('offset', offset);
  }

  /** The current record's tag, or 0 if the last read found none. */
  get tag(): number {
    return this.opened?.cursor.tag ?? 0;
  }

  /** The latest Config. It throws if the input has had none. */
  get config(): Config {
    const { stream, feed } = this.cursor();
    if (!stream.config) throw invalidState(`${feed.name} has had no Config so far`);
    return stream.config;
  }

  /** The latest Event, SparseEvent or EventHeader. */
  get event(): Event | undefined {
    return this.opened?.cursor.stream.event;
  }

  /** The latest RecEvent. */
  get recevent(): RecEvent | undefined {
    return this.opened?.cursor.stream.recevent;
  }

  /** The latest Status. */
  get status(): Status | undefined {
    return this.opened?.cursor.stream.status;
  }

  /** The latest records of the software trigger, if the current run has any. */
  get fsp(): FSP | undefined {
    return this.opened?.cursor.stream.fsp;
  }

  /** The events from here on, of all three kinds. Each is an object of its own, unless the reader has `reuse`. */
  get events(): FCIORecords<Event> {
    return new Records(this.reading(), Yield.Events);
  }

  /** The RecEvents from here on. */
  get recevents(): FCIORecords<RecEvent> {
    return new Records(this.reading(), Yield.RecEvents);
  }

  /** The Status records from here on. */
  get statuses(): FCIORecords<Status> {
    return new Records(this.reading(), Yield.Statuses);
  }

  /** The Configs from here on. Opening has already read the first. */
  get configs(): FCIORecords<Config> {
    return new Records(this.reading(), Yield.Configs);
  }

  /** The tags of all records from here on. */
  get tags(): FCIORecords<number> {
    return new Records(this.reading(), Yield.Tags);
  }

  /** The position of the latest event among all, as `seek` takes it; -1 before the first. */
  get event_index(): number {
    return this.cursor().events - 1;
  }

  /** Where the current record starts in the decompressed input or, if there is none, where the next one will. */
  get offset(): number {
    const cursor = this.cursor();
    return cursor.tag === 0 ? cursor.position()[0] : cursor.block.offsetOf(cursor.at);
  }

  /** The current record as it was read, with its tag: a view, which is empty if there is no record. */
  get bytes(): Buffer {
    const { tag, block, at } = this.cursor();
    return tag === 0 ? Buffer.alloc(0) : block.bytesOf(at);
  }

  /** The id of the current record's stream. */
  get streamid(): number {
    const { stream } = this.cursor();
    return stream.id || (stream.config?.streamid ?? 0);
  }

  /** The header of an ORCA file, or the latest of several that were joined. Undefined for plain FCIO. */
  get orca_header(): OrcaHeader | undefined {
    const header = this.cursor().orcaHeader;
    return header && (header.parsed ??= parseOrcaHeader(header.packet));
  }

  /** Whether the last read ended at the timeout, and not at the end of the input. */
  get timed_out(): boolean {
    return this.opened?.timedOut ?? false;
  }

  /** The truncated end and, with `recover`, each range that was lost. */
  get damage(): DaqError[] {
    return this.opened?.damage.entries ?? [];
  }

  /** The file or peer. */
  get path(): string {
    return this.cursor().feed.name;
  }

  /** The option of that name, or 0. Setting it changes how long the next reads wait. */
  get timeout(): number {
    return this.opened?.options.timeout ?? 0;
  }

  set timeout(ms: number) {
    this.reading().setTimeout(checkInteger('timeout', ms, -1, 2 ** 31 - 1));
  }

  /** The option of that name, or 0. */
  get buffersize(): number {
    return this.opened?.options.buffersize ?? 0;
  }

  /** The option of that name, or 0. Setting it changes what is logged from then on. */
  get debug(): number {
    return this.opened?.options.debug ?? 0;
  }

  set debug(level: number) {
    this.reading().options.debug = checkInteger('debug', level);
  }

  /** Closes the reader. */
  [Symbol.dispose](): void {
    this.close();
  }

  /** Closes the reader. */
  async [Symbol.asyncDispose](): Promise<void> {
    this.close();
  }

  /** @internal */
  [inspect.custom](_depth: number, options: InspectOptions): string {
    const state = this.opened && { path: this.path, tag: this.tag, offset: this.offset };
    return `FCIO${this.is_open() ? '' : ' (closed)'} ${inspect(state ?? {}, options)}`;
  }

  /** @internal */
  take(reading: Reading): this {
    this.opened = reading;
    return this;
  }

  /** @internal */
  cursor(): Cursor {
    return this.reading().cursor;
  }

  /** @internal */
  reading(): Reading {
    if (!this.opened) throw invalidState('the reader has not been opened');
    return this.opened;
  }

  private signalOf(options: { signal?: AbortSignal }): AbortSignal | undefined {
    return checkSignal(checkOptions(options, ['signal']).signal) ?? this.reading().options.signal;
  }
}

/** Opens a file, a peer or memory, and reads up to and including the first Config. */
export function fcio_open(peer: Source, options: FCIOOptions = {}): FCIO {
  const io = new FCIO();
  io.open(peer, options);
  return io;
}

/** `fcio_open` that never blocks the event loop while it connects and waits. `signal` aborts it. */
export async function fcioOpenAsync(peer: Source, options: FCIOOptions = {}): Promise<FCIO> {
  const reading = await startReadingAsync(checkSource('peer', peer), checkFCIOOptions(options));
  return new FCIO().take(await readToConfigAsync(reading));
}

/** @internal A reader that has read nothing yet, for commands that must see every record. */
export function openAtStart(peer: unknown, options: FCIOOptions): FCIO {
  return new FCIO().take(startReading(checkSource('peer', peer), checkFCIOOptions(options)));
}
