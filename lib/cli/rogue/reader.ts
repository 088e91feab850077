import type { OpenSource } from '../../io/source';
import { FileReader } from '../../rogue/file/file-reader';
import { reportDamage, tell, UsageError } from '../exit';
import type { InputOptions } from '../input';

/** A reader of all the records, config included. */
export function openReader(source: OpenSource, { recover, stream }: InputOptions): FileReader {
  if (stream === undefined) return new FileReader(source, { recover, onDamage: reportDamage });
  source.close();
  throw new UsageError(`--stream is for ORCA files, and ${source.identity.name} is a Rogue file`);
}

export function closeReader(reader: FileReader, source: OpenSource): void {
  if (reader.timed_out) tell(`${reader.path}: stopped, since nothing came for ${source.timeout} ms`);
  reader.close();
}
