import type * as Arrow from 'apache-arrow';
import { Matrix } from '../../../fcio/matrix';
import type { Lists } from '../../../rogue/frames/columns';
import { arrowFieldOf, type ArrowLibrary, loadArrow } from './arrow-types';
import { type RowBatch, type RowColumn, type RowSink, StagedColumn, type Table, valuesOf } from './rows';

/** Readers pay for each record batch, and the footer that lists them stays in memory. */
const BATCH_BYTES = 4 << 20;
/** So much is written from where it lies, while it is in the cache. Gathering it first would halve the speed. */
const LARGE_BYTES = 512 << 10;

function listsOf(column: RowColumn): Lists {
  return 'ends' in column ? column : { values: valuesOf(column), ends: new Int32Array() };
}

function dataOf(arrow: ArrowLibrary, type: Arrow.DataType, length: number, { values, ends }: Lists): Arrow.Data {
  const flat = (itemType: Arrow.DataType): Arrow.Data =>
    arrow.makeData({ type: itemType as Arrow.Int, length: values.length, nullCount: 0, data: values as Uint8Array });
  if (arrow.DataType.isFixedSizeList(type)) {
    return arrow.makeData({ type, length, nullCount: 0, child: flat(type.valueType) });
  }
  if (!arrow.DataType.isList(type) && !arrow.DataType.isBinary(type)) return flat(type);
  const valueOffsets = new Int32Array(length + 1);
  valueOffsets.set(ends, 1);
  return arrow.DataType.isList(type)
    ? arrow.makeData({ type, length, nullCount: 0, valueOffsets, child: flat(type.valueType) })
    : arrow.makeData({ type, length, nullCount: 0, valueOffsets, data: values as Uint8Array });
}

/** An Arrow file must hold a whole IPC stream, but the library's writer leaves out the schema message at its start. */
function createFileWriter(arrow: ArrowLibrary): Arrow.RecordBatchFileWriter {
  return new (class extends arrow.RecordBatchFileWriter {
    protected override _writeSchema(schema: Arrow.Schema): this {
      const magicEnd = 8;
      super._writeSchema(schema);
      return this._position > magicEnd ? this : this._writeMessage(arrow.Message.from(schema));
    }
  })();
}

/** The Arrow IPC file format. */
class ArrowSink implements RowSink {
  private readonly writer: Arrow.RecordBatchFileWriter;
  /** What the writer has made and the output has not taken yet. */
  private readonly pieces: Uint8Array[] = [];
  private schema: Arrow.Schema | undefined;
  private stages: StagedColumn[] = [];
  private writtenRows: number = 0;

  constructor(
    private readonly arrow: ArrowLibrary,
    private readonly table: Table,
  ) {
    this.writer = createFileWriter(arrow);
  }

  async add(batch: RowBatch): Promise<void> {
    const columns = this.table.fields.map((name) => batch.columns[name]);
    const schema = (this.schema ??= this.start(columns));
    columns.forEach((column, i) => requireWidth(batch.path, column, schema.fields[i]));
    const isLarge = columns.some((column) => valuesOf(column).byteLength >= LARGE_BYTES);
    if (!isLarge) this.stages.forEach((stage, i) => stage.add(columns[i], batch.length));
    if (isLarge || this.stages.reduce((sum, stage) => sum + stage.bytes, 0) >= BATCH_BYTES) await this.writeStages();
    if (isLarge) await this.writeBatch(batch.length, columns.map(listsOf));
  }

  async finish(): Promise<void> {
    await this.writeStages();
    // The footer repeats the schema, so it can hold what was not known at the start.
    for (const [key, value] of this.table.metadata.entries) this.schema?.metadata.set(key, value);
    this.writer.finish();
    await this.writePieces();
  }

  private start(columns: readonly RowColumn[]): Arrow.Schema {
    const { arrow, table } = this;
    const fields = columns.map((column, i) => arrowFieldOf(arrow, table.fields[i], column));
    const schema = new arrow.Schema(fields, new Map(table.metadata.entries));
    // The writer's own queue would keep every byte until someone reads it.
    const queue = Object.assign(new arrow.AsyncByteQueue(), { write: (bytes: Uint8Array) => this.pieces.push(bytes) });
    this.writer.reset(queue, schema);
    this.stages = columns.map((column) => new StagedColumn(column));
    return schema;
  }

  private async writeStages(): Promise<void> {
    const [{ rows }] = this.stages;
    if (rows > 0)
      await this.writeBatch(
        rows,
        this.stages.map((stage) => stage.take()),
      );
  }

  private async writeBatch(length: number, columns: readonly Lists[]): Promise<void> {
    const { arrow } = this;
    const schema = this.schema as Arrow.Schema;
    const children = schema.fields.map(({ type }, i) => dataOf(arrow, type as Arrow.DataType, length, columns[i]));
    const data = arrow.makeData({ type: new arrow.Struct(schema.fields), length, nullCount: 0, children });
    const configs = this.table.metadata.takeConfigs((this.writtenRows += length));
    const metadata = new Map(configs.length > 0 ? [['daqio.configs', `[${configs.join()}]`]] : []);
    this.writer.write(new arrow.RecordBatch(schema, data, metadata));
    await this.writePieces();
  }

  private async writePieces(): Promise<void> {
    for (const piece of this.pieces.splice(0)) await this.table.output.write(piece);
  }
}

function requireWidth(path: string, column: RowColumn, field: Arrow.Field): void {
  const { listSize } = field.type as Arrow.FixedSizeList;
  if (!(column instanceof Matrix) || column.shape[1] === listSize) return;
  throw new RangeError(
    `${path}: waveforms of ${column.shape[1]} samples come after those of ${listSize}, and an Arrow column has one ` +
      "length. Convert each stream or part on its own, leave out the field 'waveform', or write Parquet or LH5",
  );
}

export async function createArrowSink(table: Table): Promise<RowSink> {
  return new ArrowSink(await loadArrow('Arrow'), table);
}
