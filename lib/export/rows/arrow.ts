import type * as Arrow from 'apache-arrow';
import { bytesOf } from '../../common/view';
import { Matrix } from '../../fcio/matrix';
import type { Config } from '../../fcio/records/config';
import { loadOptional } from '../optional';
import type { WriteQueue } from '../write-queue';
import { Growing, type RowBatch, type RowColumn, type RowSink } from './rows';

/** Readers pay for each record batch, and the footer that lists them stays in memory. */
const BATCH_BYTES = 4 << 20;

type Library = typeof Arrow;

/** One column of a record batch while it fills. */
interface Stage {
  values: Growing;
  /** Of payloads. */
  ends: number[];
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

function dataOf(arrow: Library, type: Arrow.DataType, length: number, { values, ends }: Stage): Arrow.Data {
  const flat = (itemType: Arrow.DataType, count: number): Arrow.Data => {
    const data = new itemType.ArrayType(values.memory.buffer, 0, count) as Uint8Array;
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
    data: values.bytes,
  });
}

/** The Arrow IPC file format. */
class ArrowSink implements RowSink {
  private readonly writer: Arrow.RecordBatchFileWriter;
  private readonly queue: Arrow.AsyncByteQueue;
  private schema: Arrow.Schema | undefined;
  /** One set fills while the other is written. */
  private readonly stages: Stage[][];
  private stagedRows: number = 0;
  private writtenRows: number = 0;
  private readonly latestConfigs: Map<number, Config> = new Map();
  private newConfigs: object[] = [];

  constructor(
    private readonly arrow: Library,
    private readonly out: WriteQueue,
    private readonly fields: readonly string[],
  ) {
    this.writer = new arrow.RecordBatchFileWriter();
    // The writer's own queue would keep every byte until someone reads it.
    this.queue = Object.assign(new arrow.AsyncByteQueue(), { write: (bytes: Uint8Array) => void out.append(bytes) });
    this.stages = [0, 1].map(() => fields.map(() => ({ values: new Growing(), ends: [] })));
  }

  async add(batch: RowBatch): Promise<void> {
    const schema = (this.schema ??= this.start(batch));
    this.noteConfig(batch);
    let bytes = 0;
    this.fields.forEach((name, i) => {
      const [column, { values, ends }] = [batch.columns[name], this.stages[0][i]];
      if (column instanceof Matrix) this.requireShape(batch, column, schema.fields[i].type as Arrow.FixedSizeList);
      if ('ends' in column) for (const end of column.ends) ends.push(values.length + end);
      values.append('bytes' in column ? column.bytes : bytesOf(column));
      bytes += values.length + 64 * ends.length;
    });
    this.stagedRows += batch.length;
    if (bytes >= BATCH_BYTES) await this.flush(schema);
  }

  async finish(): Promise<void> {
    if (this.stagedRows > 0) await this.flush(this.schema as Arrow.Schema);
    this.writer.finish();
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

  private async flush(schema: Arrow.Schema): Promise<void> {
    const { arrow, stagedRows: length } = this;
    await this.out.room(0);
    const children = schema.fields.map(({ type }, i) =>
      dataOf(arrow, type as Arrow.DataType, length, this.stages[0][i]),
    );
    const data = arrow.makeData({ type: new arrow.Struct(schema.fields), length, nullCount: 0, children });
    const metadata = new Map(this.newConfigs.length > 0 ? [['daqio.configs', JSON.stringify(this.newConfigs)]] : []);
    this.writer.write(new arrow.RecordBatch(schema, data, metadata));
    for (const stage of this.stages.reverse()[0]) stage.values.length = stage.ends.length = 0;
    this.writtenRows += length;
    this.stagedRows = 0;
    this.newConfigs = [];
  }
}

export async function createArrowSink(out: WriteQueue, fields: readonly string[]): Promise<RowSink> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- import() would load its many modules one by one
  const load = (): Library => require('apache-arrow') as Library;
  return new ArrowSink(await loadOptional('apache-arrow', 'Arrow', load), out, fields);
}
