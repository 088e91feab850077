// Writes Parquet. A file is a series of row groups and a footer, and a row group has a series of pages for each column.
// hyparquet-writer writes the pages' headers and the footer. The addon encodes and compresses their values on all
// cores, because neither that library nor parquet-wasm keeps up with pyarrow in that part of the work.
import { Matrix } from '../../../../fcio/matrix';
import { native } from '../../../../native';
import type { NativePageEncoder } from '../../../../native/parquet';
import { arrowFieldOf, loadArrow } from '../arrow-types';
import type { RowBatch, RowSink, Table } from '../rows';
import { ParquetColumn } from './column';
import { loadParquet, type ParquetLibrary, type RowGroup } from './library';

const MAGIC = Buffer.from('PAR1');
const CODECS = { none: 'UNCOMPRESSED', gzip: 'GZIP', zst: 'ZSTD' } as const;
/** These two count the values before they are encoded. A row group stays in memory until it is whole. */
const PAGE_BYTES = 512 << 10;
const GROUP_BYTES = 48 << 20;
/** Each thread holds a few pages. */
const MOST_THREADS = 8;
/** pyarrow refuses a footer that has a much longer entry. */
const MOST_CONFIGS_BYTES = 32 << 20;

class ParquetSink implements RowSink {
  private readonly encoder: NativePageEncoder;
  private readonly codec: keyof typeof CODECS;
  private readonly mostPendingPages: number;
  private columns: ParquetColumn[] = [];
  /** The column of each page that the encoder holds. */
  private readonly pendingPages: ParquetColumn[] = [];
  private readonly groups: RowGroup[] = [];
  private groupRows: number = 0;
  private groupBytes: number = 0;
  private readonly configs: string[] = [];
  private configsBytes: number = 0;

  constructor(
    private readonly library: ParquetLibrary,
    private readonly table: Table,
  ) {
    const { codec, threads } = table.job.plan;
    this.codec = codec?.name ?? 'none';
    this.encoder = new native.PageEncoder(this.codec, codec?.level ?? 0, Math.min(threads, MOST_THREADS));
    this.mostPendingPages = 2 * Math.min(threads, MOST_THREADS);
  }

  async add({ length, columns }: RowBatch): Promise<void> {
    const { fields, output } = this.table;
    if (this.columns.length === 0) {
      this.columns = fields.map((name) => new ParquetColumn(this.library, name, columns[name]));
      await output.write(MAGIC);
    }
    for (let i = 0; i < fields.length; i++) {
      const column = this.columns[i];
      const bytesBefore = column.stage.bytes;
      column.add(columns[fields[i]], length);
      this.groupBytes += column.stage.bytes - bytesBefore;
      if (column.stage.bytes >= PAGE_BYTES) await this.submitPage(column);
    }
    this.groupRows += length;
    if (this.groupBytes >= GROUP_BYTES) await this.writeGroup();
  }

  async finish(): Promise<void> {
    await this.writeGroup();
    const entries = new Map(this.table.metadata.entries);
    if (this.configs.length > 0) entries.set('daqio.configs', `[${this.configs.join()}]`);
    if (this.columns.some(({ type }) => type instanceof Matrix))
      entries.set('ARROW:schema', await this.arrowSchema(entries));
    const footer = new this.library.ByteWriter();
    this.library.writeMetadata(footer, {
      version: 2,
      created_by: 'daqio',
      schema: [{ name: 'schema', num_children: this.columns.length }, ...this.columns.flatMap(({ schema }) => schema)],
      num_rows: this.groups.reduce((sum, group) => sum + group.num_rows, 0n),
      row_groups: this.groups,
      key_value_metadata: Array.from(entries, ([key, value]) => ({ key, value })),
      metadata_length: 0,
    });
    footer.appendBytes(MAGIC);
    await this.table.output.write(footer.getBytes());
  }

  close(): void {
    this.encoder.close();
  }

  private async submitPage(column: ParquetColumn): Promise<void> {
    column.submitPage(this.encoder);
    this.pendingPages.push(column);
    await this.takePages(this.mostPendingPages);
  }

  private async takePages(mostLeft: number): Promise<void> {
    const { encoder, pendingPages } = this;
    while (pendingPages.length > mostLeft) {
      const page = encoder.isNextReady() ? encoder.take() : await encoder.takeAsync();
      pendingPages.shift()?.addPage(encoder, page);
      await this.table.output.pause();
    }
  }

  private async writeGroup(): Promise<void> {
    const { output } = this.table;
    if (this.groupRows === 0) return;
    for (const column of this.columns) if (column.stage.rows > 0) await this.submitPage(column);
    await this.takePages(0);
    const group: RowGroup = { columns: [], num_rows: BigInt(this.groupRows), total_byte_size: 0n };
    for (const column of this.columns) {
      const offset = output.position;
      await output.write(column.pages.bytes);
      const chunk = column.endChunk(offset, CODECS[this.codec]);
      group.columns.push({ file_offset: 0n, meta_data: chunk });
      group.total_byte_size += chunk.total_uncompressed_size;
    }
    this.groups.push(group);
    this.groupRows = this.groupBytes = 0;
    this.keepConfigs();
  }

  private keepConfigs(): void {
    const { job, metadata } = this.table;
    for (const json of metadata.takeConfigs(Infinity)) {
      if ((this.configsBytes += json.length) <= MOST_CONFIGS_BYTES) this.configs.push(json);
      else
        job.warn(`${job.output}: daqio.configs lists only the first ${this.configs.length} configs, for lack of room`);
    }
  }

  /** Parquet has no lists of a fixed length. From this entry pyarrow and polars learn that a column is a matrix. */
  private async arrowSchema(entries: Map<string, string>): Promise<string> {
    const arrow = await loadArrow('Parquet with arrays');
    const fields = this.columns.map(({ type }, i) => arrowFieldOf(arrow, this.table.fields[i], type));
    const writer = new arrow.RecordBatchStreamWriter();
    writer.reset(undefined, new arrow.Schema(fields, entries));
    return Buffer.from(writer.toUint8Array(true)).toString('base64');
  }
}

export async function createParquetSink(table: Table): Promise<RowSink> {
  return new ParquetSink(await loadParquet(), table);
}
