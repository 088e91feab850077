import { formatRows, type TextFormat } from '../text-rows';
import type { Job } from '../job';
import type { PendingFile } from '../pending-file';
import { Growing, type RowBatch, type RowSink, type RowSinkFactory } from './rows';

const FLUSH_BYTES = 1 << 20;

/** CSV with a header line, or a JSON object on each line. */
export class TextSink implements RowSink {
  private readonly text: Growing = new Growing();

  constructor(
    private readonly out: PendingFile,
    private readonly fields: readonly string[],
    private readonly format: TextFormat,
  ) {
    if (format === 'csv') this.text.append(Buffer.from(`${fields.join()}\n`));
  }

  add(batch: RowBatch): void {
    formatRows(this.text, batch, this.fields, this.format);
    if (this.text.length >= FLUSH_BYTES) this.finish();
  }

  finish(): void {
    this.out.append(this.text.bytes);
    this.text.length = 0;
  }
}

export const createCsvSink: RowSinkFactory = (job, fields) => new TextSink(job.file, fields, 'csv');
export const createNdjsonSink: RowSinkFactory = (job, fields) => new TextSink(job.file, fields, 'ndjson');
