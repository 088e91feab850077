import { Matrix } from '../matrix';
import type { Config } from '../records/config';
import { type Column, COLUMN_TYPES, type ScanColumns, type ScanField } from './fields';
import type { Batch } from './file-scan';
import type { PulseParameters } from './pulse/parameters';

/** All the rows of a scan. They can come from several files and Configs, which `file` and `streamid` tell apart. */
export interface CollectedBatch<Field extends ScanField = ScanField> {
  /** The number of rows. */
  readonly length: number;
  /** A column of that length for each of `fields`. */
  readonly columns: Pick<ScanColumns, Field>;
  /** The Config of the first row, if there is a row. */
  readonly config: Config | undefined;
  /** The file or peer of the first row, if there is a row. */
  readonly path: string | undefined;
  /** The names of all inputs. The field `file` is an index into this list. */
  readonly paths: readonly string[];
  /** The parameters of the pulse fields, if any was asked for. */
  readonly pulse?: PulseParameters;
  /** How many bytes of the last input with rows, decompressed, had been scanned at its last row. */
  readonly scanned_bytes: number;
}

/** Gathers the columns of batches, and joins them. */
export class Collector {
  private readonly parts: Column[][];
  private length: number = 0;
  private scanned_bytes: number = 0;
  private first: Pick<Batch, 'config' | 'path'> | undefined;

  /** With `mustCopy`, a batch's memory is not kept, since the next batch will overwrite it. */
  constructor(
    private readonly fields: readonly ScanField[],
    private readonly mustCopy: boolean,
  ) {
    this.parts = fields.map(() => []);
  }

  add({ length, columns, config, path, scanned_bytes }: Batch): void {
    this.scanned_bytes = scanned_bytes;
    this.first ??= { config, path };
    if (this.fields.includes('waveform') && config.eventsamples !== this.first.config.eventsamples) {
      throw new RangeError(
        `waveforms of ${this.first.config.eventsamples} samples in ${this.first.path} and of ${config.eventsamples} ` +
          `in ${path} do not fit one matrix. Select one kind with streamid or events, or loop over the batches`,
      );
    }
    this.fields.forEach((field, i) => {
      const values = field === 'waveform' ? columns.waveform.data : columns[field];
      this.parts[i].push(this.mustCopy ? values.slice() : values);
    });
    this.length += length;
  }

  join(): Omit<CollectedBatch, 'paths'> {
    const { length, first, scanned_bytes } = this;
    const samples = first?.config.eventsamples ?? 0;
    const columns: Partial<Record<ScanField, Column | Matrix>> = {};
    this.fields.forEach((field, i) => {
      const whole = new COLUMN_TYPES[field](field === 'waveform' ? length * samples : length);
      let offset = 0;
      for (const part of this.parts[i].splice(0)) {
        whole.set(part as never, offset);
        offset += part.length;
      }
      columns[field] = field === 'waveform' ? new Matrix(whole as Uint16Array, 0, length, samples, samples) : whole;
    });
    return { length, columns: columns as ScanColumns, config: first?.config, path: first?.path, scanned_bytes };
  }
}
