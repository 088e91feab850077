import { extname } from 'node:path';
import { UsageError } from '../../common/arguments';
import { splitCompressionEnding } from '../../io/peer';
import type { Job } from './job';
import type { RowSinkFactory } from './rows/rows';

/** What `convert` can write. */
export type ConvertFormat = 'lh5' | 'parquet' | 'arrow' | 'csv' | 'ndjson';

/** The values of `convert`'s option `compression`. */
export type ConvertCompression = 'gzip' | 'zstd' | 'none';

export interface OutputFormat {
  /** The format's name in messages. */
  title: string;
  /** The first one is the usual one. */
  endings: readonly string[];
  /** Text is compressed as a whole, may go to a terminal, and has waveforms and payloads only on request. */
  isText: boolean;
  /** The first one is the default. */
  compressions: readonly ConvertCompression[];
  /** Loads the format's code, and converts all of the job's inputs. */
  write(job: Job): Promise<void>;
}

const writeRows = async (job: Job, create: RowSinkFactory): Promise<void> =>
  (await import('./rows/convert.js')).convertToRows(job, create);

/** Every output format. To add one, give it a name in `ConvertFormat` and an entry here. */
export const FORMATS: Readonly<Record<ConvertFormat, OutputFormat>> = {
  lh5: {
    title: 'LH5',
    endings: ['.lh5'],
    isText: false,
    compressions: ['gzip', 'zstd', 'none'],
    write: async (job) => (await import('./lh5/convert.js')).convertToLh5(job),
  },
  parquet: {
    title: 'Parquet',
    endings: ['.parquet', '.pq'],
    isText: false,
    compressions: ['zstd', 'gzip', 'none'],
    write: async (job) => writeRows(job, (await import('./rows/parquet/sink.js')).createParquetSink),
  },
  arrow: {
    title: 'Arrow',
    endings: ['.arrow', '.feather'],
    isText: false,
    compressions: ['none'],
    write: async (job) => writeRows(job, (await import('./rows/arrow.js')).createArrowSink),
  },
  csv: {
    title: 'CSV',
    endings: ['.csv'],
    isText: true,
    compressions: ['none', 'gzip', 'zstd'],
    write: async (job) => writeRows(job, (await import('./rows/text.js')).createCsvSink),
  },
  ndjson: {
    title: 'NDJSON',
    endings: ['.ndjson', '.jsonl'],
    isText: true,
    compressions: ['none', 'gzip', 'zstd'],
    write: async (job) => writeRows(job, (await import('./rows/text.js')).createNdjsonSink),
  },
};

export const FORMAT_NAMES = Object.keys(FORMATS) as ConvertFormat[];

/** The usual endings, as a sentence lists them. */
export const FORMAT_ENDINGS = FORMAT_NAMES.map((name) => FORMATS[name].endings[0])
  .join(', ')
  .replace(/,(?=[^,]*$)/, ' or');

/** The format that an output's name asks for. */
export function formatOf(output: string): ConvertFormat {
  if (output === '-') return 'csv';
  const ending = extname(splitCompressionEnding(output)[0]).toLowerCase();
  const format = FORMAT_NAMES.find((name) => FORMATS[name].endings.includes(ending));
  if (format) return format;
  throw new UsageError(`the output must end in ${FORMAT_ENDINGS}, but is ${output}`);
}
