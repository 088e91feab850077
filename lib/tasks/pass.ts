// One reading of a task's inputs from start to end, with what goes along with it: damage, warnings, progress and aborts.
import { setImmediate } from 'node:timers/promises';
import { checkBoolean, checkInteger, UsageError } from '../common/arguments';
import { DamageLog, type DamageOptions } from '../common/damage';
import { checkListener, type ScanProgress, totalBytesOf } from '../common/progress';
import { type Warn, warnerOf } from '../common/warnings';
import type { DaqError } from '../errors';
import { Entries } from '../fcio/entries';
import { checkSourceOptions, type FCIOOptions } from '../fcio/reader/options';
import type { InputListOptions, RunInput } from '../io/inputs';
import type { Input } from '../io/recognise';
import type { OpenSource } from '../io/source';
import { FileReader } from '../rogue/file/file-reader';
import type { RogueHeader } from '../rogue/file/headers';
import { openInput, warnOfSilence } from './open-input';

/** What `summarise`, `check` and `copy` all take. */
export interface TaskOptions extends InputListOptions {
  /** Reads only this stream of an ORCA file. */
  streamid?: number;
  /** How many milliseconds to wait for a connection, or for a peer that has fallen silent. -1 waits for ever. */
  timeout?: number;
  /** Stops the task, which then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Called often while the input is read. */
  onProgress?: (progress: ScanProgress) => void;
  /** Called for a truncated end and for each lost range, in place of the process warning. */
  onDamage?: (error: DaqError) => void;
}

/** A `DaqError` as plain data. */
export type DamageReport = Pick<DaqError, 'code' | 'path' | 'offset' | 'lost_bytes' | 'message'>;

export const TASK_OPTIONS = [
  'segments',
  'onWarning',
  'streamid',
  'timeout',
  'signal',
  'onProgress',
  'onDamage',
] as const;

export type PassOptions = TaskOptions & DamageOptions & { follow?: boolean };

/** Takes a Rogue record. It may return a promise, to make the reading wait. */
export type RecordVisitor = (header: RogueHeader, data: Buffer, path: string) => Promise<void> | undefined;

// Files are read with blocking calls, which is fastest. The event loop gets a turn this often.
const TURN_MS = 10;
const PROGRESS_BYTES = 256 << 10;

export function checkConfigChannel(channel: unknown): number | 'none' | undefined {
  return channel === undefined || channel === 'none' ? channel : checkInteger('configChannel', channel, 0, 255);
}

/** Whether reading may have to wait for another program. */
export function isLive({ identity, timeout }: OpenSource): boolean {
  return identity.isStream || timeout !== undefined;
}

export class Pass {
  readonly damage: DamageLog;
  readonly warn: Warn;
  signal: AbortSignal | undefined;
  private readonly totalBytes: number | undefined;
  private earlierBytes: number = 0;
  private bytes: number = 0;
  private turnedAt: number = performance.now();

  constructor(
    readonly options: PassOptions,
    inputs: readonly RunInput[],
  ) {
    this.signal = checkSourceOptions(options).signal;
    this.damage = new DamageLog(options);
    this.warn = warnerOf(options.onWarning);
    const isGrowing = checkBoolean('follow', options.follow ?? false);
    this.totalBytes = checkListener('onProgress', options.onProgress) && !isGrowing ? totalBytesOf(inputs) : undefined;
  }

  /** Opens the first input of the next run. */
  async open(run: readonly RunInput[], follow?: boolean): Promise<Input> {
    this.earlierBytes += this.bytes;
    this.bytes = 0;
    const input = await openInput(run[0], { ...this.options, follow }, this.signal);
    if (input.format !== 'rogue' || this.options.streamid === undefined) return input;
    input.source.close();
    throw new UsageError(`--stream is for ORCA files, and ${input.source.identity.name} is a Rogue file`);
  }

  entriesOf(source: OpenSource, more: FCIOOptions): Entries {
    return new Entries(source, { ...this.damageOptions, streamid: this.options.streamid, ...more });
  }

  /** The next entry's tag, for when `entries.nextHeld()` has none. It is 0 at the end. */
  async nextEntry(entries: Entries, source: OpenSource): Promise<number> {
    await this.advance(entries.offset);
    const tag = isLive(source) ? await entries.nextAsync(this.signal) : entries.next();
    if (tag !== 0) return tag;
    entries.requireStream();
    if (entries.io.timed_out) warnOfSilence(entries.io.path, this.options, this.warn);
    await this.advance(entries.offset);
    return 0;
  }

  /** Gives `visit` every record of a Rogue run, config included. `first` is its first input, already open. */
  async readRecords(
    first: OpenSource,
    run: readonly RunInput[],
    visit: RecordVisitor,
    isDone?: () => boolean,
  ): Promise<void> {
    const settings = { ...this.damageOptions, timeout: first.timeout, signal: this.signal, reuse: true };
    const reader = new FileReader([first, ...run.slice(1)], settings);
    const records = isLive(first) ? reader.records()[Symbol.asyncIterator]() : reader.records()[Symbol.iterator]();
    let bytes = 0;
    try {
      while (!isDone?.()) {
        const step = records.next();
        const { done, value } = step instanceof Promise ? await step : step;
        if (done) break;
        const outcome = visit(value[0], value[1], reader.path);
        if (outcome) await outcome;
        bytes += value[0].size + 8;
        if (outcome || bytes - this.bytes >= PROGRESS_BYTES) await this.advance(bytes);
      }
      if (reader.timed_out) warnOfSilence(reader.path, this.options, this.warn);
      await this.advance(bytes);
    } finally {
      reader.close();
    }
  }

  /** Takes how far the current run has been read. Throws after an abort. */
  async advance(bytes: number): Promise<void> {
    this.bytes = bytes;
    this.options.onProgress?.({ scanned_bytes: this.earlierBytes + bytes, total_bytes: this.totalBytes });
    if (performance.now() - this.turnedAt >= TURN_MS) {
      await setImmediate();
      this.turnedAt = performance.now();
    }
    this.signal?.throwIfAborted();
  }

  private get damageOptions(): DamageOptions {
    return { recover: this.options.recover, onDamage: (error) => this.damage.report(error) };
  }
}
