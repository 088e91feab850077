// Tells the formats apart by their content.
import { DaqError } from '../errors';
import type { SourceIdentity } from '../native/io';
import { statusOf } from './peer';
import { OpenSource } from './source';

/** The formats that can be read. `'orca'` is FlashCam data in ORCA's packets. */
export type DataFormat = 'fcio' | 'orca' | 'rogue';

/** An open input, and its format. */
export interface Input {
  source: OpenSource;
  format: DataFormat;
}

/** The format that an input's first bytes show. Rogue has no magic number, so it is known by what it is not. */
export function formatOf({ content, isEmpty }: SourceIdentity): DataFormat | undefined {
  if (content === 'fcio' || content === 'orca') return content;
  return content === 'foreign' || isEmpty ? undefined : 'rogue';
}

export function unknownFormat({ name, isEmpty, description }: SourceIdentity): DaqError {
  const cause = `this is not FCIO, ORCA or Rogue data; it ${isEmpty ? 'is empty' : `looks like ${description}`}`;
  return new DaqError('ERR_DAQ_FORMAT', name, 0, cause);
}

/** What the first bytes of a plain file look like, if it can be read. */
export function identifyFile(path: string): SourceIdentity | undefined {
  if (!statusOf(path)?.isFile()) return undefined;
  try {
    const source = OpenSource.open(path, { blockBytes: 4096 });
    source.close();
    return source.identity;
  } catch {
    // Whoever reads it says what is wrong.
    return undefined;
  }
}
