import { checkChoice, checkInteger, UsageError } from '../../common/arguments';
import { pathOf, splitCompressionEnding } from '../../io/peer';
import type { ConvertCompression, OutputFormat } from './formats';

/** A compression as the addon names it, with its level. */
export interface OutputCodec {
  name: 'gzip' | 'zst';
  level: number;
}

const BY_ENDING: Partial<Record<string, ConvertCompression>> = { '': 'none', '.gz': 'gzip', '.zst': 'zstd' };

/** A text file's name tells its compression. Other formats compress inside the file, so their names must not. */
function compressionOf(format: OutputFormat, output: string, asked?: ConvertCompression): ConvertCompression {
  const [, ending] = splitCompressionEnding(output);
  if (!format.isText && ending) {
    throw new UsageError(`${format.title} cannot be compressed as a whole, so the output must not end in ${ending}`);
  }
  if (!format.isText || pathOf(output) === undefined) return asked ?? format.compressions[0];
  const named = BY_ENDING[ending];
  if (!named) throw new UsageError(`${ending} files cannot be written; .gz and .zst files can`);
  if (asked === undefined || asked === named) return named;
  throw new UsageError(`the compression of ${format.title} follows the output's name; end it in .gz or .zst`);
}

/** Checks the options `compression` and `level`. It gives undefined for no compression. */
export function codecOf(
  format: OutputFormat,
  output: string,
  { compression, level }: { compression?: string; level?: number },
): OutputCodec | undefined {
  // The readers and writers spell it as the files' ending does.
  const spelled = compression === 'zst' ? 'zstd' : compression;
  const asked = spelled === undefined ? undefined : checkChoice('compression', spelled, ['gzip', 'zstd', 'none']);
  const name = compressionOf(format, output, asked);
  if (!format.compressions.includes(name)) throw new UsageError(`${format.title} has no ${name} compression`);
  if (level !== undefined && name === 'none') throw new UsageError('a level needs a compression');
  if (level !== undefined && format.isText) throw new UsageError(`the compression of ${format.title} has no level`);
  if (name === 'gzip') return { name, level: checkInteger('level', level ?? 4, 1, 9) };
  return name === 'zstd' ? { name: 'zst', level: checkInteger('level', level ?? 1, 1, 22) } : undefined;
}
