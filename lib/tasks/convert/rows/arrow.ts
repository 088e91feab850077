import type * as Arrow from 'apache-arrow';
import { bytesOf } from '../../../common/buffers';
import { Matrix } from '../../../fcio/matrix';
import type { Config } from '../../../fcio/records/config';
import type { Job } from '../job';
import { loadOptional } from '../optional';
import type { PendingFile } from '../pending-file';
import { Growing, type RowBatch, type RowColumn, type RowSink } from './rows';

/** Readers pay for each record batch, and the footer that lists them stays in memory. */
const BATCH_BYTES = 4 << 20;
/** So much is written from where it lies, while it is in the cache. Gathering it first would halve the speed. */
const LARGE_BYTES = 512 << 10;

type Library = typeof Arrow;

/** One column of a record batch. */
interface Values {
  bytes: Uint8Array;
  /** Of payloads. */
  ends: Iterable<number>;
}

function valuesOf(column: RowColumn): Values {
  return 'ends' in column ? column : { bytes: column instanceof Matrix ? column.bytes : bytesOf(column), ends: [] };
}

function typeOf(arrow: Library, name: string, column: RowColumn): Arrow.DataType {
  if (column instanceof Matrix)
    return new arrow.FixedSizeList(column.shape[1], new arrow.Field('item', new arrow.Uint16(), true));
  if ('ends' in column) return new arrow.Binary();
  if (name === 'unix_time_utc_nsec') return new arrow.TimestampNanosecond('UTC');
  if (column instanceof Float32Array) return new arrow.Float32();
  if (column instanceof Float64Array) return new arrow.Float64();
  const isSigned = column instanceof Int32Array || column instanceof BigInt64Array;
  return new arrow.Int(isSigned, (8 * column.BYTES_PER_ELEMENT) as 8 | 16 | 32 | 64);
}

function dataOf(arrow: Library, type: Arrow.DataType, length: number, { bytes, ends }: Values): Arrow.Data {
  const flat = (itemType: Arrow.DataType, count: number): Arrow.Data => {
    const data = new itemType.ArrayType(bytes.buffer, bytes.byteOffset, count) as Uint8Array;
    return arrow.makeData({ type: itemType as Arrow.Int, length: count, nullCount: 0, data });
  };
  if (arrow.DataType.isFixedSizeList(type)) {
    return arrow.makeData({ type, length, nullCount: 0, child: flat(type.valueType, length * type.listSize) });
  }
  if (!arrow.DataType.isBinary(type)) return flat(type, length);
  return arrow.makeData({
    type,
    length,
    nullCount: 0,
    valueOffsets: Int32Array.from([0, ...ends]),
    data: bytes,
  });
}

/** The Arrow IPC file format. */
class ArrowSink implements RowSink {
  private readonly writer: Arrow.RecordBatchFileWriter;
  private readonly queue: Arrow.AsyncByteQueue;
  private schema: Arrow.Schema | undefined;
  /** The rows of small batches, until they make a large one. */
  private readonly stages: { values: Growing; ends: number[] }[];
  private readonly smallPieces: Growing = new Growing();
  private stagedRows: number = 0;
  private writtenRows: number = 0;
  private readonly latestConfigs: Map<number, Config> = new Map();
  private newConfigs: object[] = [];

  constructor(
    private readonly arrow: Library,
    private readonly file: PendingFile,
    private readonly fields: readonly string[],
  ) {
    this.writer = new arrow.RecordBatchFileWriter();
    // The writer's own queue would keep every byte until someone reads it.
    this.queue = Object.assign(new arrow.AsyncByteQueue(), { write: (bytes: Uint8Array) => this.put(bytes) });
    this.stages = fields.map(() => ({ values: new Growing(), ends: [] }));
  }

  add(batch: RowBatch): void {
    const schema = (this.schema ??= this.start(batch));
    const columns = this.fields.map((name) => valuesOf(batch.columns[name]));
    const isLarge = columns.some(({ bytes }) => bytes.length >= LARGE_BYTES);
    if (isLarge) this.writeStages();
    this.noteConfig(batch);
    const { waveform } = batch.columns;
    if (waveform instanceof Matrix) {
      this.requireShape(batch, waveform, schema.fields[this.fields.indexOf('waveform')].type as Arrow.FixedSizeList);
    }
    if (isLarge) this.writeBatch(batch.length, columns);
    else this.stage(batch.length, columns);
  }

  finish(): void {
    this.writeStages();
    this.writer.finish();
    this.file.append(this.smallPieces.bytes);
  }

  private start({ columns, config }: RowBatch): Arrow.Schema {
    const { arrow } = this;
    const fields = this.fields.map((name) => new arrow.Field(name, typeOf(arrow, name, columns[name]), false));
    const schema = new arrow.Schema(fields, new Map(config ? [['daqio.config', JSON.stringify(config)]] : []));
    this.writer.reset(this.queue, schema);
    return schema;
  }

  private noteConfig({ config, path }: RowBatch): void {
    if (!config || this.latestConfigs.get(config.streamid) === config) return;
    this.latestConfigs.set(config.streamid, config);
    this.newConfigs.push({ first_row: this.writtenRows + this.stagedRows, path, config });
  }

  private requireShape({ path, config }: RowBatch, waveform: Matrix, { listSize }: Arrow.FixedSizeList): void {
    if (waveform.shape[1] === listSize) return;
    const part = this.latestConfigs.size > 1 ? `each stream (this is ${config?.streamid})` : 'each part';
    throw new RangeError(
      `${path}: waveforms of ${waveform.shape[1]} samples come after those of ${listSize}, and an Arrow column has ` +
        `one length. Convert ${part} on its own, leave out the field 'waveform', or write LH5`,
    );
  }

  private stage(length: number, columns: readonly Values[]): void {
    let bytes = 0;
    this.stages.forEach(({ values, ends }, i) => {
      for (const end of columns[i].ends) ends.push(values.length + end);
      values.append(columns[i].bytes);
      bytes += values.length + 64 * ends.length;
    });
    this.stagedRows += length;
    if (bytes >= BATCH_BYTES) this.writeStages();
  }

  private writeStages(): void {
    if (this.stagedRows === 0) return;
    const columns = this.stages.map(({ values, ends }) => ({ bytes: values.bytes, ends }));
    this.writeBatch(this.stagedRows, columns);
    for (const { values, ends } of this.stages) values.length = ends.length = 0;
    this.stagedRows = 0;
  }

  private writeBatch(length: number, columns: readonly Values[]): void {
    const { arrow } = this;
    const schema = this.schema as Arrow.Schema;
    const children = schema.fields.map(({ type }, i) => dataOf(arrow, type as Arrow.DataType, length, columns[i]));
    const data = arrow.makeData({ type: new arrow.Struct(schema.fields), length, nullCount: 0, children });
    const metadata = new Map(this.newConfigs.length > 0 ? [['daqio.configs', JSON.stringify(this.newConfigs)]] : []);
    this.writer.write(new arrow.RecordBatch(schema, data, metadata));
    this.writtenRows += length;
    this.newConfigs = [];
  }

  private put(bytes: Uint8Array): void {
    const { smallPieces, file } = this;
    const isLarge = bytes.length >= LARGE_BYTES;
    if (!isLarge) smallPieces.append(bytes);
    if (!isLarge && smallPieces.length < LARGE_BYTES) return;
    file.append(smallPieces.bytes);
    smallPieces.length = 0;
    if (isLarge) file.append(bytes);
  }
}

export async function createArrowSink({ file }: Job, fields: readonly string[]): Promise<RowSink> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- import() would load its many modules one by one
  const load = (): Library => require('apache-arrow') as Library;
  return new ArrowSink(await loadOptional('apache-arrow', 'Arrow', load), file, fields);
}
