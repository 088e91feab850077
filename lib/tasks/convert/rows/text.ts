import { Growing, type RowBatch, type RowSink, type RowSinkFactory, type Table } from './rows';
import { RowFormatter, type TextFormat } from './text-rows';

/** Making this much text takes about a millisecond. */
const STEP_BYTES = 128 << 10;

/** CSV with a header line, or a JSON object on each line. */
class TextSink implements RowSink {
  private readonly text: Growing = new Growing();

  constructor(
    private readonly table: Table,
    private readonly format: TextFormat,
  ) {
    if (format === 'csv') this.text.append(Buffer.from(`${table.fields.join()}\n`));
  }

  async add(batch: RowBatch): Promise<void> {
    const { fields, output } = this.table;
    for (const lines = new RowFormatter(batch, fields, this.format); !lines.isDone; await output.pause()) {
      lines.appendTo(this.text, STEP_BYTES);
      await this.finish();
    }
  }

  async finish(): Promise<void> {
    await this.table.output.write(this.text.bytes);
    this.text.length = 0;
  }
}

export const createCsvSink: RowSinkFactory = (table) => new TextSink(table, 'csv');
export const createNdjsonSink: RowSinkFactory = (table) => new TextSink(table, 'ndjson');
