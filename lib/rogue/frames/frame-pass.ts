import { abortable } from '../../common/abort';
import { unfinishedRecord } from '../../common/damage';
import type { Warn } from '../../common/warnings';
import { DaqError } from '../../errors';
import type { OpenSource } from '../../io/source';
import { native } from '../../native';
import { type FrameChunk, type NativeFrameScanner, Note, NoteKind } from '../../native/frames';
import { ConfigChannels } from '../config/channels';
import type { ConfigDict } from '../config/values';
import { ChunkColumns, type FrameColumn } from './columns';
import type { FramePlan } from './options';

const ALL_CHANNELS = Array.from({ length: 256 }, (_, channel) => channel);
const BATCH_NAMES = { v1: 'a V1 batch', v2: 'a V2 batch', inverted: 'an inverted batch' };
/** How long an awaited scan goes on with chunks that are ready, before it lets the event loop turn. */
const TURN_MS = 2;

export interface PassSettings {
  report(error: DaqError): void;
  warn: Warn;
  /** Gives the `[]` column as `Lists`, so that a batch need not end where its length changes. */
  allowsLists?: boolean;
  /** Without `configChan`, takes the config from any channel that holds YAML. */
  findsConfig?: boolean;
}

export interface FrameRows {
  length: number;
  columns: Record<string, FrameColumn>;
  path: string;
  scanned_bytes: number;
}

/** One pass over inputs. The addon lists and copies the rows, and this class handles the records that are no rows. */
export class FramePass {
  misfits: number = 0;
  timedOut: boolean = false;
  /** How far the current input has been read. */
  offset: number = 0;
  private path: string = '';
  private scanner: NativeFrameScanner | undefined;
  private readonly columns: ChunkColumns;
  private readonly rowChannels: readonly number[];
  private readonly notedChannels: Set<number>;
  private readonly configs: ConfigChannels;
  /** The number of rows and misfits in the run so far. */
  private position: number = 0;
  private hasFetched: boolean = false;
  private hasWarnedOfYaml: boolean = false;
  private turnedAt: number = 0;

  constructor(
    private readonly plan: FramePlan,
    private readonly settings: PassSettings,
  ) {
    const { channels = ALL_CHANNELS, configChan } = plan;
    this.columns = new ChunkColumns(plan.columns, plan.layout.fixedBytes, plan.reuse);
    this.rowChannels = channels.filter((channel) => channel !== configChan);
    const searched = settings.findsConfig ? ALL_CHANNELS : this.rowChannels;
    this.notedChannels = new Set(configChan === undefined ? searched : configChan === null ? [] : [configChan]);
    // Bad YAML on a channel that the user has not named as config loses nothing that was asked for.
    const onDamage = (error: DaqError): void =>
      configChan !== undefined
        ? settings.report(error)
        : settings.findsConfig
          ? settings.warn(error.message)
          : undefined;
    this.configs = new ConfigChannels('', configChan ?? undefined, onDamage);
  }

  /** The config that the records so far have built. */
  get config(): ConfigDict {
    return this.plan.configChan !== undefined || this.settings.findsConfig ? this.configs.config : {};
  }

  /** Whether the run has no more rows in the range that was asked for. */
  get isPastRange(): boolean {
    return this.position >= this.plan.endRow;
  }

  /** Goes on with another input, and takes its source over. */
  open(source: OpenSource, startsRun: boolean): void {
    const { layout, batched, recover = false, threads, stretchBytes } = this.plan;
    this.close();
    if (startsRun) this.position = 0;
    this.path = this.configs.path = source.identity.name;
    this.offset = 0;
    this.scanner = new native.FrameScanner(source.handle, {
      ...{ batched, recover, threads, stretchBytes, timeout: source.timeout },
      rowChannels: Uint8Array.from(this.rowChannels),
      notedChannels: Uint8Array.from(this.notedChannels),
      fixedBytes: layout.fixedBytes,
      stepBytes: layout.rest?.itemBytes ?? 0,
    });
  }

  /** The next chunk's batches, or undefined at the end of the input. */
  next(): Iterable<FrameRows> | undefined {
    const { scanner } = this;
    this.plan.signal?.throwIfAborted();
    const chunk = this.isPastRange ? undefined : scanner?.next();
    return scanner && chunk && this.batchesOf(scanner, chunk);
  }

  async nextAsync(): Promise<Iterable<FrameRows> | undefined> {
    const { scanner } = this;
    if (!scanner || this.isPastRange) return undefined;
    if (scanner.isNextReady() && performance.now() - this.turnedAt < TURN_MS) return this.next();
    const chunk = await abortable(scanner, this.plan.signal, () => scanner.nextAsync());
    this.turnedAt = performance.now();
    return chunk && this.scanner ? this.batchesOf(scanner, chunk) : undefined;
  }

  close(): void {
    this.scanner?.close();
    this.scanner = undefined;
  }

  private *batchesOf(scanner: NativeFrameScanner, chunk: FrameChunk): Generator<FrameRows> {
    const { notes = [], unfinishedBytes } = chunk;
    for (const error of chunk.damage) this.settings.report(error);
    this.offset = chunk.offset;
    this.hasFetched = false;
    let row = 0;
    for (let at = 0; at < notes.length; at += Note.Values) {
      if (notes[at + Note.Kind] === NoteKind.MayBeConfig && !this.notedChannels.has(notes[at + Note.Channel])) continue;
      if (row < notes[at + Note.RowsBefore])
        yield* this.rowsOf(scanner, chunk, row, (row = notes[at + Note.RowsBefore]));
      if (this.isPastRange || !this.scanner) return;
      this.takeNote(scanner, chunk, at);
    }
    yield* this.rowsOf(scanner, chunk, row, chunk.rows);
    this.timedOut = unfinishedBytes !== undefined;
    if (unfinishedBytes) this.settings.report(unfinishedRecord(this.path, chunk.offset, unfinishedBytes));
  }

  private *rowsOf(scanner: NativeFrameScanner, chunk: FrameChunk, from: number, to: number): Generator<FrameRows> {
    const { columns, path, plan, position } = this;
    const { allowsLists = false } = this.settings;
    const end = Math.min(to, from + plan.endRow - position);
    this.position += to - from;
    for (let first = Math.max(from, from + plan.firstRow - position); first < end && this.scanner;) {
      plan.signal?.throwIfAborted();
      if (!this.hasFetched) columns.fetch(scanner, chunk);
      this.hasFetched = true;
      const next = allowsLists ? end : columns.endOfEqualRows(first, end);
      yield {
        length: next - first,
        columns: columns.slice(first, next, !allowsLists),
        path,
        scanned_bytes: chunk.offset,
      };
      first = next;
    }
  }

  private takeNote(
    scanner: NativeFrameScanner,
    { notes = new Float64Array(), headerBytes }: FrameChunk,
    at: number,
  ): void {
    const { layout, batched, skipMisfits, firstRow } = this.plan;
    const kind: NoteKind = notes[at + Note.Kind];
    const [offset, channel, size] = [notes[at + Note.Offset], notes[at + Note.Channel], notes[at + Note.Size]];
    if (kind === NoteKind.MayBeConfig) {
      this.takeConfig({ offset, channel, size }, scanner.notedPayload(at / Note.Values), headerBytes);
      if (!this.notedChannels.has(channel)) scanner.stopNoting(channel);
    } else if (kind === NoteKind.Misfit) {
      if (this.position++ < firstRow) return;
      if (!skipMisfits) throw misfitError(this.path, { offset, channel }, layout.misfit(size) as string);
      this.misfits++;
    } else {
      const expected = typeof batched === 'string' ? BATCH_NAMES[batched] : 'a batch in the V1, V2 or inverted layout';
      const cause = `the record of ${size} bytes on channel ${channel} is not ${expected}`;
      if (kind === NoteKind.BadBatch) throw new DaqError('ERR_DAQ_CORRUPT', this.path, offset, cause);
      this.settings.report(new DaqError('ERR_DAQ_CORRUPT', this.path, offset, cause, headerBytes + size));
    }
  }

  private takeConfig(
    header: Record<'offset' | 'channel' | 'size', number>,
    payload: Buffer | undefined,
    headerBytes: number,
  ): void {
    const { offset, channel, size } = header;
    const isNamed = this.plan.configChan !== undefined;
    if (isNamed && !payload) {
      const cause = `a config record has ${size} bytes, and the limit is 16 MiB`;
      return this.settings.report(new DaqError('ERR_DAQ_LIMIT', this.path, offset, cause, headerBytes + size));
    }
    const isConfig = payload !== undefined && this.configs.take(header, payload);
    if (isNamed) return;
    if (!isConfig || !this.settings.findsConfig) this.notedChannels.delete(channel);
    if (!isConfig || this.hasWarnedOfYaml || !this.rowChannels.includes(channel)) return;
    this.hasWarnedOfYaml = true;
    this.settings.warn(
      `${this.path}: channel ${channel} holds YAML, which counts as data unless you add --config-channel ${channel}, ` +
        `or configChan: ${channel}`,
    );
  }
}

/** The warning for records that `skipMisfits` has passed over. */
export function describeMisfits(count: number): string {
  return `${count} ${count === 1 ? 'record does' : 'records do'} not fit the layout, and gave no row`;
}

/** The error for a record whose payload does not fit the layout. */
export function misfitError(
  path: string,
  { offset, channel }: Record<'offset' | 'channel', number>,
  misfit: string,
): DaqError {
  const advice = 'select other channels, or pass over such records with --skip-misfits, or skipMisfits: true';
  return new DaqError('ERR_DAQ_FORMAT', path, offset, `on channel ${channel}, ${misfit}; ${advice}`);
}
