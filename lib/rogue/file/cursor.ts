import { abortable } from '../../common/abort';
import { unfinishedRecord } from '../../common/damage';
import type { DaqError } from '../../errors';
import { native } from '../../native';
import { FillStatus } from '../../native/blocks';
import type { NativeSource } from '../../native/io';
import type { NativeRogueReader } from '../../native/rogue';
import { applyConfig, leftOut } from '../config/apply';
import { ConfigError, type ConfigDict } from '../config/values';
import { Block } from './block';
import type { BatchedRecord, RogueRecord } from './headers';
import type { Input } from './input';
import type { Settings } from './options';

// If configChan names a data channel, every record fails to parse as YAML. This limit keeps `damage` from filling the
// memory.
const MAX_LISTED_REFUSALS = 1000;
const LEGACY_HEADER_BYTES = 4;

/** A record's start, and the counts before it. */
export interface Place {
  file: number;
  offset: number;
  currCount: number;
  /** The data records in the files before. */
  earlierCount: number;
  /** The config records that have been applied. */
  updates: number;
}

export const START: Readonly<Place> = { file: 0, offset: 0, currCount: 0, earlierCount: 0, updates: 0 };

export interface Context {
  inputs: readonly Input[];
  settings: Settings;
  debug(message: string): void;
  report(error: DaqError, file: number): void;
}

/**
 * The result of a step. After `starved` the caller must await `feed()`. `stopped` means the end, a timeout or a closed
 * reader.
 */
export type Step = 'moved' | 'starved' | 'stopped' | 'arrived';

/** A position in a reader's files, with the counts and the config that hold there. */
export class Cursor {
  file: number;
  currCount: number;
  earlierCount: number;
  updates: number;
  timedOut: boolean = false;
  isClosed: boolean = false;
  /** True while `feed()` is running. */
  isBusy: boolean = false;
  /** The `totCount` to stop at; no data record is given before it. */
  goal: number | undefined;

  private readonly block: Block;
  private readonly isBatched: boolean;
  private startOffset: number;
  private refusals: number = 0;
  private opening: NativeSource | undefined;
  private reader: NativeRogueReader | undefined;
  /** The status of the latest fill, until it has been handled. */
  private status: FillStatus | undefined;

  constructor(
    private readonly context: Context,
    place: Place = START,
    readonly config: ConfigDict = {},
  ) {
    ({ file: this.file, offset: this.startOffset, currCount: this.currCount, earlierCount: this.earlierCount } = place);
    this.updates = place.updates;
    this.block = new Block(context.settings.reuse);
    this.isBatched = context.settings.batched !== false;
  }

  get input(): Input {
    return this.context.inputs[this.file];
  }

  /** Whether the current file is in Rogue's legacy format. It is known once a record has been read. */
  get isLegacy(): boolean {
    return this.block.headerBytes === LEGACY_HEADER_BYTES;
  }

  /** After a step that `moved`: the position at which another cursor could start, if there is one. */
  get place(): Place | undefined {
    const { file, currCount, earlierCount, updates, reader } = this;
    if (!reader) return { file, offset: this.startOffset, currCount, earlierCount, updates };
    if (this.status !== undefined || !this.block.isResumable) return undefined;
    return { file, offset: this.block.offset, currCount, earlierCount, updates };
  }

  /** What closing now would lose: the start of a record whose rest did not come in time. */
  get unfinished(): DaqError | undefined {
    const range = this.timedOut && !this.isBusy ? this.reader?.unfinished() : undefined;
    return range?.bytes ? unfinishedRecord(this.input.name, range.offset, range.bytes) : undefined;
  }

  /** The next record, if the block has one. Otherwise `step()`. */
  take(): RogueRecord | BatchedRecord | undefined {
    while (this.block.hasEntry) {
      const { block } = this;
      if (!block.isAtConfig) {
        this.currCount = block.entryCount;
        return this.isBatched ? block.takeSubRecord() : block.takeRecord();
      }
      this.update(block.takeRecord());
    }
    return undefined;
  }

  /** Fills the block, or acts on what came after its last record. */
  step(mayRead: boolean): Step {
    if (this.isClosed) return 'stopped';
    if (this.isBusy) throw new Error('an awaited read is still pending: await it first');
    this.timedOut = false;
    if (!this.reader) {
      if (!mayRead) return 'starved';
      this.open();
      if (this.isClosed) return 'stopped';
    }
    const reader = this.reader as NativeRogueReader;
    const status = this.status ?? this.block.fill(mayRead);
    this.status = this.block.hasEntry ? status : undefined;
    return this.block.hasEntry ? 'moved' : this.conclude(reader, status);
  }

  /** Opens or reads on another thread, after `step(false)` has returned `starved`. */
  async feed(signal: AbortSignal | undefined): Promise<void> {
    this.isBusy = true;
    try {
      await (this.reader ? this.block.wait(signal) : this.openAsync(signal));
    } catch (error) {
      if (!this.isClosed) throw error;
    } finally {
      this.isBusy = false;
    }
  }

  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    this.opening?.close();
    this.reader?.close();
    this.reader = undefined;
    this.block.detach();
  }

  private conclude(reader: NativeRogueReader, status: FillStatus): Step {
    if (status === FillStatus.Starved) return 'starved';
    this.currCount = this.block.count;
    for (const error of reader.takeDamage()) this.context.report(error, this.file);
    if (this.isClosed) return 'stopped';
    switch (status) {
      case FillStatus.Arrived:
        this.goal = undefined;
        return 'arrived';
      case FillStatus.Timeout:
        this.timedOut = true;
        return 'stopped';
      case FillStatus.End:
        return this.nextFile(reader);
      default:
        return 'moved';
    }
  }

  private nextFile(reader: NativeRogueReader): Step {
    this.context.debug(`Read ${this.currCount} data records from ${this.input.name}`);
    if (this.isClosed || this.file + 1 === this.context.inputs.length) {
      this.close();
      return 'stopped';
    }
    reader.close();
    this.reader = undefined;
    this.block.detach();
    this.earlierCount += this.currCount;
    this.currCount = this.startOffset = 0;
    this.file++;
    return 'moved';
  }

  private open(): void {
    const opened = this.input.takeOpened();
    const source = opened ?? this.input.create(this.context.settings);
    if (!opened) source.open();
    this.attach(source);
  }

  private async openAsync(signal: AbortSignal | undefined): Promise<void> {
    const opened = this.input.takeOpened();
    if (opened) return this.attach(opened);
    const source = this.input.create(this.context.settings);
    this.opening = source;
    try {
      await abortable(source, signal, () => source.openAsync());
      this.attach(source);
    } finally {
      this.opening = undefined;
      source.close();
    }
  }

  private attach(source: NativeSource): void {
    const { input, context } = this;
    const follows = this.file + 1 === context.inputs.length;
    const reader = new native.RogueReader(source, { ...context.settings, timeout: input.timeout, follows });
    this.reader = reader;
    this.block.attach(reader);
    input.isStream = reader.isStream();
    if (this.startOffset > 0) reader.resume(this.startOffset, this.currCount);
    if (this.goal !== undefined) reader.passTo(this.goal - this.earlierCount);
    context.debug(`Reading ${input.name}`);
  }

  private update([header, data]: RogueRecord): void {
    try {
      applyConfig(this.config, data);
      this.updates++;
    } catch (error) {
      if (!(error instanceof ConfigError)) throw error;
      if (++this.refusals > MAX_LISTED_REFUSALS) return;
      if (this.refusals === MAX_LISTED_REFUSALS)
        error.message += '; no more of these are listed (is configChan right?)';
      this.context.report(leftOut(error, this.input.name, header), this.file);
    }
  }
}
