// The reader of Rogue files. The addon fills a block with records and lists them (block.ts). A Cursor (cursor.ts) steps
// through that list and from one input to the next, and applies the config records on its way. records.ts wraps a
// cursor in the iterators that users get. state.ts keeps what outlives one pass, such as the damage found and the
// checkpoints that make seeking fast. FileReader, below, is the public class, with pyrogue's names.
import { checkInteger, checkOptions, checkSignal } from '../../common/arguments';
import type { OpenSource } from '../../io/source';
import type { DaqError } from '../../errors';
import { valueAt, type ConfigDict, type ConfigValue } from '../config/values';
import type { BatchedRecord, RogueRecord } from './headers';
import { inputsOf, type RogueSource } from './input';
import { settingsOf, type BatchLayout, type FileReaderOptions } from './options';
import { RecordIterator, type Records } from './records';
import { ReaderState } from './state';

type RecordOf<Batched> = Batched extends false ? RogueRecord : BatchedRecord;

/**
 * Reads the records of Rogue files, and keeps the config that they carry.
 *
 * A file is open only while a pass is in it, so a loop that ends or breaks leaves nothing to close.
 */
export class FileReader<Batched extends boolean | BatchLayout = false> implements Disposable, AsyncDisposable {
  readonly #state: ReaderState;

  /** Takes one file or a list, and reads just those: `segments()` lists a split run. A missing file throws here. */
  constructor(files: RogueSource | readonly RogueSource[], options?: FileReaderOptions<Batched>);
  /** @internal */
  // eslint-disable-next-line @typescript-eslint/unified-signatures -- this one is not public
  constructor(files: OpenSource | readonly (RogueSource | OpenSource)[], options?: FileReaderOptions<Batched>);
  constructor(files: unknown, options: FileReaderOptions<Batched> = {}) {
    const settings = settingsOf(options);
    this.#state = new ReaderState(inputsOf(files, settings.timeout), settings);
  }

  /** The data records of the current file so far, the current one included. Sub-records are not counted. */
  get currCount(): number {
    return this.#state.cursor.currCount;
  }

  /** The same for all the files. */
  get totCount(): number {
    const { cursor } = this.#state;
    return cursor.earlierCount + cursor.currCount;
  }

  /** The config as it stands at the current record. Later records change this same object. */
  get configDict(): ConfigDict {
    return this.#state.cursor.config;
  }

  /** The file or peer of the current record. */
  get path(): string {
    return this.#state.cursor.input.name;
  }

  /** Whether the last pass ended at the timeout, and not at the end. `records()` then goes on from there. */
  get timed_out(): boolean {
    return this.#state.cursor.timedOut;
  }

  /** Each truncated end, lost range and unreadable config record that has been found. */
  get damage(): readonly DaqError[] {
    return this.#state.damage.entries;
  }

  /** @internal Whether the current file is in Rogue's legacy format, whose headers have 4 bytes. */
  get isLegacy(): boolean {
    return this.#state.cursor.isLegacy;
  }

  /** The value at a path such as `root.Adc.Ch[1].Threshold`. It throws if there is none. */
  configValue(path: string): ConfigValue {
    return valueAt(this.configDict, path);
  }

  /**
   * Gives `[header, data]` for each data record, or with `batched`, `[header, batchHeader, data]` for each sub-record.
   *
   * Each call starts again with empty config, and ends the iterator before it. It goes on instead after `seek()`,
   * after a timeout, and on a pipe or socket.
   */
  records(options: { signal?: AbortSignal } = {}): Records<RecordOf<Batched>> {
    return new RecordIterator(this.#state, this.#signalOf(options));
  }

  /**
   * Makes data record `n` the next one, for the running loop or else for the next `records()`. It is counted from 0
   * over all files and channels. The counts and the config become what they were just before that record.
   *
   * If there is no such record it throws a `RangeError`, and the reader stays where it was.
   */
  seek(n: number): void {
    this.#state.seek(checkInteger('n', n));
  }

  /** `seek()` that does not block the event loop. */
  async seekAsync(n: number, options: { signal?: AbortSignal } = {}): Promise<void> {
    await this.#state.seekAsync(checkInteger('n', n), this.#signalOf(options));
  }

  /** Releases the file and ends a running loop. The counts, the config and `damage` stay. */
  close(): void {
    this.#state.close();
  }

  /** Closes, for `using`. */
  [Symbol.dispose](): void {
    this.close();
  }

  /** Closes, for `await using`. */
  async [Symbol.asyncDispose](): Promise<void> {
    this.close();
  }

  #signalOf(options: { signal?: AbortSignal }): AbortSignal | undefined {
    return checkSignal(checkOptions(options, ['signal']).signal) ?? this.#state.settings.signal;
  }
}
