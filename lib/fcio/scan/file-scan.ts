import { abortable } from '../../common/abort';
import { type DamageLog, unfinishedRecord } from '../../common/damage';
import type { OpenSource } from '../../io/source';
import { native } from '../../native';
import { type NativeChunk, type NativeScanner, Segment } from '../../native/scan';
import { Matrix } from '../matrix';
import { missingStream } from '../reader/options';
import { Config } from '../records/config';
import { type Column, COLUMN_TYPES, type ScanColumns, type ScanField } from './fields';
import type { ScanPlan } from './options';
import type { PulseParameters } from './pulse/parameters';

/** Rows that follow each other in one file, under one Config. */
export interface Batch<Field extends ScanField = ScanField> {
  /** The number of rows: one for each trace. */
  readonly length: number;
  /** A column of that length for each of `fields`. */
  readonly columns: Pick<ScanColumns, Field>;
  /** The Config of all its rows. */
  readonly config: Config;
  /** The file or peer. */
  readonly path: string;
  /** How many bytes of that input, decompressed, have been scanned. */
  readonly scanned_bytes: number;
  /** The parameters of the pulse fields, given or estimated, if `fields` or `where` has such a field. */
  readonly pulse?: PulseParameters;
}

/** The scan of one input, chunk by chunk. */
export class FileScan {
  /** With `listsConfigs`: the Config records in the latest chunk. */
  latestConfigs: Config[] = [];
  private readonly path: string;
  private readonly scanner: NativeScanner;
  private readonly configs: Map<number, Config> = new Map();
  private readonly kept: Partial<Record<ScanField, Column>> = {};
  private waiting: NativeChunk | undefined;
  private hasSeenConfig: boolean = false;

  constructor(
    source: OpenSource,
    private readonly plan: ScanPlan,
    private readonly damage: DamageLog,
  ) {
    this.path = source.identity.name;
    this.scanner = new native.Scanner(source.handle, { ...plan, timeout: source.timeout });
  }

  /** Whether the latest chunk ended at the timeout. */
  get timedOut(): boolean {
    return this.waiting !== undefined;
  }

  /** The next chunk's batches, or undefined after the last. */
  next(): Iterable<Batch> | undefined {
    return this.take(this.scanner.next());
  }

  async nextAsync(): Promise<Iterable<Batch> | undefined> {
    return this.take(await abortable(this.scanner, this.plan.signal, () => this.scanner.nextAsync()));
  }

  close(): void {
    this.scanner.close();
    const { offset = 0, heldBytes = 0 } = this.waiting ?? {};
    this.waiting = undefined;
    if (heldBytes > 0) this.damage.report(unfinishedRecord(this.path, offset, heldBytes));
  }

  private take(chunk: NativeChunk | undefined): Iterable<Batch> | undefined {
    const { streamid, endEvent } = this.plan;
    if (!chunk) {
      if (streamid !== undefined && !this.hasSeenConfig && endEvent !== 0) throw missingStream(this.path, streamid);
      return undefined;
    }
    this.waiting = chunk.timedOut ? chunk : undefined;
    this.hasSeenConfig = chunk.hasSeenConfig;
    for (const [id, words] of Object.entries(chunk.configs)) this.configs.set(Number(id), new Config(words));
    this.latestConfigs = chunk.listedConfigs?.map((words) => new Config(words)) ?? [];
    return this.batchesOf(chunk);
  }

  // The columns are fetched once for the whole chunk, since interleaved streams divide it into many short segments.
  private *batchesOf({ segments, damage, offset }: NativeChunk): Generator<Batch> {
    const whole = segments.length > 0 ? this.plan.fields.map((_, i) => this.fetch(i, segments)) : [];
    const { pulse } = this.plan;
    for (let at = 0; at < segments.length; at += Segment.Values) {
      const config = this.configAt(segments, at);
      const first = segments[at + Segment.FirstRow] - segments[Segment.FirstRow];
      const length = segments[at + Segment.EndRow] - segments[at + Segment.FirstRow];
      const firstSample = (segments[at + Segment.FirstWaveformByte] - segments[Segment.FirstWaveformByte]) / 2;
      const columns: Partial<Record<ScanField, Column | Matrix>> = {};
      this.plan.fields.forEach((field, i) => {
        columns[field] =
          field === 'waveform'
            ? new Matrix(whole[i] as Uint16Array, firstSample, length, config.eventsamples, config.eventsamples)
            : whole[i].subarray(first, first + length);
      });
      yield {
        length,
        columns: columns as ScanColumns,
        config,
        path: this.path,
        scanned_bytes: offset,
        ...(pulse && { pulse }),
      };
    }
    for (const error of damage) this.damage.report(error);
  }

  private configAt(segments: Float64Array, at: number): Config {
    return this.configs.get(segments[at + Segment.Config]) as Config;
  }

  private fetch(index: number, segments: Float64Array): Column {
    const field = this.plan.fields[index];
    const Type = COLUMN_TYPES[field];
    const last = segments.length - Segment.Values;
    let [first, end] = [segments[Segment.FirstRow], segments[last + Segment.EndRow]];
    if (field === 'waveform') {
      const lastSamples = (end - segments[last + Segment.FirstRow]) * this.configAt(segments, last).eventsamples;
      first = segments[Segment.FirstWaveformByte] / 2;
      end = segments[last + Segment.FirstWaveformByte] / 2 + lastSamples;
    }
    const column = this.plan.reuse ? this.reused(field, end - first) : new Type(end - first);
    this.scanner.copyColumn(index, first * Type.BYTES_PER_ELEMENT, column);
    return column;
  }

  private reused(field: ScanField, length: number): Column {
    let column = this.kept[field];
    if (!column || column.length < length)
      column = this.kept[field] = new COLUMN_TYPES[field](Math.ceil(1.25 * length));
    return column.subarray(0, length);
  }
}
