import { formatRows, type TextFormat } from '../text-rows';
import type { WriteQueue } from '../write-queue';
import { Growing, type RowBatch, type RowSink } from './rows';

const FLUSH_BYTES = 1 << 20;

/** CSV with a header line, or a JSON object on each line. */
export class TextSink implements RowSink {
  /** One fills while the other is written. */
  private readonly texts: Growing[] = [new Growing(), new Growing()];

  constructor(
    private readonly out: WriteQueue,
    private readonly fields: readonly string[],
    private readonly format: TextFormat,
  ) {
    if (format === 'csv') this.texts[0].append(Buffer.from(`${fields.join()}\n`));
  }

  async add(batch: RowBatch): Promise<void> {
    formatRows(this.texts[0], batch, this.fields, this.format);
    if (this.texts[0].length >= FLUSH_BYTES) await this.finish();
  }

  async finish(): Promise<void> {
    await this.out.room(0);
    this.out.append(this.texts[0].bytes);
    this.texts.reverse()[0].length = 0;
  }
}
