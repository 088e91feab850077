// Loads the addon. Its whole surface is declared by `Addon`, with a file in this folder for each part.
import { constants } from 'node:os';
import { join } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import { DaqError, type DaqErrorCode } from '../errors';
import type { ChunkAddon } from './chunks';
import type { FcioAddon } from './fcio';
import type { FramesAddon } from './frames';
import type { HistogramAddon } from './histogram';
import type { IoAddon } from './io';
import type { ParquetAddon } from './parquet';
import type { RogueAddon } from './rogue';
import type { ScanAddon } from './scan';
import type { StreamAddon } from './stream';

type ErrorDetails =
  | { kind: 'data'; message: string; code: DaqErrorCode; path: string; offset: number; lostBytes: number }
  | { kind: 'system'; message: string; errno: number; syscall: string; path: string }
  | { kind: 'cancelled'; message: string };

interface ErrorAddon {
  /** Sets the function that makes the errors which the addon throws. */
  setErrorFactory(create: (details: ErrorDetails) => Error): void;
}

interface LayoutAddon {
  /** The addon's own values of the enums in this folder. A test compares the two. */
  layouts: Record<string, Record<string, number>>;
}

export type Addon = ErrorAddon &
  LayoutAddon &
  IoAddon &
  FcioAddon &
  ScanAddon &
  HistogramAddon &
  ChunkAddon &
  RogueAddon &
  FramesAddon &
  ParquetAddon &
  StreamAddon;

function nameOfErrno(errno: number): string {
  // libuv has no name for some errors of cluster file systems, such as EDQUOT and ESTALE.
  const name = getSystemErrorMap().get(errno)?.[0];
  return name ?? Object.entries(constants.errno).find(([, number]) => number === -errno)?.[0] ?? 'UNKNOWN';
}

function createError(details: ErrorDetails): Error {
  switch (details.kind) {
    case 'data':
      return new DaqError(details.code, details.path, details.offset, details.message, details.lostBytes);
    case 'system': {
      const { errno, syscall, path } = details;
      const code = nameOfErrno(errno);
      return Object.assign(new Error(`${details.message} (${code})`), { code, errno, syscall, path });
    }
    case 'cancelled':
      return Object.assign(new Error(details.message), { name: 'AbortError', code: 'ABORT_ERR' });
  }
}

function load(): Addon {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- it has no type declarations
    const loadBinary = require('node-gyp-build') as (folder: string) => Addon;
    return loadBinary(join(__dirname, '../..'));
  } catch (cause) {
    throw new Error(
      `daqio could not load its native addon on ${process.platform}-${process.arch}. ` +
        'Build it with "npm rebuild daqio --ignore-scripts=false" ("npm run build" in a checkout), ' +
        `which needs a C++20 compiler, make and Python 3. The cause: ${(cause as Error).message.trim()}`,
      { cause },
    );
  }
}

export const native: Addon = load();
native.setErrorFactory(createError);
