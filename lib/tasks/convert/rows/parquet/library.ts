import { loadOptional } from '../../optional';

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- CommonJS cannot name an ES module's types
async function importParts() {
  const [{ ByteWriter }, { writePageHeader }, { writeMetadata }] = await Promise.all([
    import('hyparquet-writer/src/bytewriter.js'),
    import('hyparquet-writer/src/datapage.js'),
    import('hyparquet-writer/src/metadata.js'),
  ]);
  return { ByteWriter, writePageHeader, writeMetadata };
}

/** The parts of hyparquet-writer that write everything but the bodies of the pages. */
export type ParquetLibrary = Awaited<ReturnType<typeof importParts>>;
export type Footer = Parameters<ParquetLibrary['writeMetadata']>[1];
export type SchemaElement = Footer['schema'][number];
export type RowGroup = Footer['row_groups'][number];
export type ChunkMetadata = NonNullable<RowGroup['columns'][number]['meta_data']>;

export function loadParquet(): Promise<ParquetLibrary> {
  return loadOptional('hyparquet-writer', 'Parquet', importParts);
}
