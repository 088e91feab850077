import { Matrix } from '../../../../fcio/matrix';
import type { EncodedPage, NativePageEncoder } from '../../../../native/parquet';
import type { NumberArray } from '../../../../rogue/frames/as-array';
import { Growing, type RowColumn, StagedColumn, valuesOf, type ValueType, valueTypeOf } from '../rows';
import type { ChunkMetadata, ParquetLibrary, SchemaElement } from './library';

type Leaf = Pick<SchemaElement, 'converted_type' | 'logical_type'> & Pick<ChunkMetadata, 'type'>;

function leafOf({ isFloat, isSigned, bits, isTimestamp }: ValueType): Leaf {
  if (isFloat) return { type: bits === 32 ? 'FLOAT' : 'DOUBLE' };
  if (isTimestamp) return { type: 'INT64', logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: true, unit: 'NANOS' } };
  // The library writes the newer logical type for integers wrongly. Every reader knows this older form.
  return { type: bits === 64 ? 'INT64' : 'INT32', converted_type: `${isSigned ? 'INT' : 'UINT'}_${bits}` };
}

/** One column of a Parquet file. It holds the pages of the current row group, which Parquet calls a column chunk. */
export class ParquetColumn {
  readonly schema: SchemaElement[];
  /** The rows of the next page. */
  readonly stage: StagedColumn;
  /** The pages with their headers. */
  readonly pages: Growing = new Growing();
  /** A column that has the type of all rows so far. A matrix becomes lists once its width has changed. */
  type: RowColumn;
  private readonly leaf: Leaf;
  private readonly isBinary: boolean;
  private readonly isList: boolean;
  private readonly encoding: 'PLAIN' | 'DELTA_BINARY_PACKED';
  private entries: number = 0;
  private uncompressedBytes: number = 0;
  /** The smallest and largest value of each page. It is null once a page has none. */
  private extremes: (number | bigint)[] | null = [];

  constructor(
    private readonly library: ParquetLibrary,
    name: string,
    first: RowColumn,
  ) {
    this.type = first;
    this.stage = new StagedColumn(first);
    this.isBinary = 'isBinary' in first;
    this.isList = !this.isBinary && valuesOf(first) !== first;
    this.leaf = this.isBinary ? { type: 'BYTE_ARRAY' } : leafOf(valueTypeOf(name, first));
    this.encoding = this.leaf.type.startsWith('INT') ? 'DELTA_BINARY_PACKED' : 'PLAIN';
    const required = { repetition_type: 'REQUIRED' } as const;
    this.schema = this.isList
      ? [
          { name, ...required, num_children: 1, converted_type: 'LIST', logical_type: { type: 'LIST' } },
          { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
          { name: 'element', ...required, ...this.leaf },
        ]
      : [{ name, ...required, ...this.leaf }];
  }

  add(column: RowColumn, rows: number): void {
    if (this.type instanceof Matrix && this.type.shape[1] !== (column as Matrix).shape[1]) {
      this.type = { values: this.type.data, ends: new Int32Array() };
    }
    this.stage.add(column, rows);
  }

  submitPage(encoder: NativePageEncoder): void {
    const { values, ends } = this.stage.take();
    encoder.submit(values, this.isList || this.isBinary ? ends : undefined, this.isBinary);
  }

  /** Takes the page that the encoder has just given back. */
  addPage(encoder: NativePageEncoder, { bytes, uncompressedBytes, entries, range }: EncodedPage): void {
    const { pages, encoding } = this;
    const header = new this.library.ByteWriter(64);
    this.library.writePageHeader(header, {
      type: 'DATA_PAGE',
      uncompressed_page_size: uncompressedBytes,
      compressed_page_size: bytes,
      data_page_header: {
        num_values: entries,
        encoding,
        definition_level_encoding: 'RLE',
        repetition_level_encoding: 'RLE',
      },
    });
    pages.append(header.getBytes());
    encoder.copyBody(pages.reserve(bytes).subarray(pages.length));
    pages.length += bytes;
    this.entries += entries;
    this.uncompressedBytes += header.offset + uncompressedBytes;
    const ValueArray = valuesOf(this.type).constructor as new (memory: ArrayBuffer) => NumberArray;
    if (range.byteLength > 0) this.extremes?.push(...new ValueArray(range));
    else this.extremes = null;
  }

  /** Describes the pages, which have been written at `offset`, and starts the next row group. */
  endChunk(offset: number, codec: ChunkMetadata['codec']): ChunkMetadata {
    const chunk: ChunkMetadata = {
      type: this.leaf.type,
      encodings: ['RLE', this.encoding],
      path_in_schema: this.schema.map(({ name }) => name),
      codec,
      num_values: BigInt(this.entries),
      total_uncompressed_size: BigInt(this.uncompressedBytes),
      total_compressed_size: BigInt(this.pages.length),
      data_page_offset: BigInt(offset),
      statistics: this.statistics(),
    };
    this.entries = this.uncompressedBytes = this.pages.length = 0;
    this.extremes = [];
    return chunk;
  }

  // They let a query pass over row groups. Parquet wants a zero to be -0 as a minimum and +0 as a maximum.
  private statistics(): ChunkMetadata['statistics'] {
    if (!this.extremes) return undefined;
    const least = this.extremes.reduce((a, b) => (b < a ? b : a));
    const most = this.extremes.reduce((a, b) => (b > a ? b : a));
    return { min_value: least === 0 ? -0 : least, max_value: most === 0 ? 0 : most, null_count: 0n };
  }
}
