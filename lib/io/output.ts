// The one way to open an output that may be any peer. The addon's sink, or a writer, then writes the bytes.
import { closeSync, constants, openSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import { isatty } from 'node:tty';
import { UsageError } from '../common/arguments';
import type { Warn } from '../common/warnings';
import { explainWriteError, requireNotInput } from './output-errors';
import { isStandard, pathOf, splitCompressionEnding, statusOf } from './peer';
import { type OutputOptions, PendingFile, requireFree, syncToDisk } from './pending-file';
import type { DataFormat } from './recognise';

export interface PeerOutputOptions extends OutputOptions {
  /** Writes a file under its own name from the start, so that others can follow it and a crash keeps what came. */
  inPlace?: boolean;
  /** Lets the output be a terminal, unless it is compressed. */
  isText?: boolean;
}

/** An output that has passed all checks. Write to `peer`, close that, call `commit`, and in any case `discard`. */
export interface Output {
  /** What the sink or writer opens: a hidden file, or the peer itself. */
  readonly peer: string;
  /** What the sink or writer takes as its option of that name. */
  readonly overwrite: boolean;
  /** Whether the bytes go straight to the peer, so that a failure leaves a part there. */
  readonly isInPlace: boolean;
  commit(): void;
  discard(): void;
  /** An error of the sink or writer, under the name that the user knows. */
  explain(error: unknown): unknown;
}

function isTerminal(peer: string): boolean {
  if (isStandard(peer)) return isatty(1);
  if (!statusOf(peer)?.isCharacterDevice()) return false;
  const fd = openSync(pathOf(peer) as string, constants.O_WRONLY | constants.O_NOCTTY | constants.O_NONBLOCK);
  try {
    return isatty(fd);
  } finally {
    closeSync(fd);
  }
}

/** Throws if `openOutput` would refuse the peer. Returns the path if it is, or will be, a plain file. */
export function checkOutput(peer: string, { overwrite, inputs, isText }: PeerOutputOptions): string | undefined {
  requireNotInput(peer, inputs);
  if (!isText && isTerminal(peer)) {
    throw new UsageError('the output is a terminal, which cannot show binary data; name a file, or redirect it');
  }
  const path = pathOf(peer);
  const status = statusOf(peer);
  // Writing to a pipe or a device replaces nothing.
  if (path === undefined || (status && !status.isFile() && !status.isDirectory())) return undefined;
  requireFree(path, overwrite);
  return path;
}

/** It never blocks. `peer` is a checked peer string. */
export function openOutput(peer: string, options: PeerOutputOptions = {}): Output {
  const path = checkOutput(peer, options);
  // A locked file is meant to be read while it grows, and a descriptor's owner would not see a file that was renamed.
  if (path !== undefined && !options.inPlace && !/^(lockedfile:\/\/|\/dev\/fd\/|\/proc\/)/.test(peer)) {
    const file = new PendingFile(path, options);
    return {
      peer: `file://${file.temporaryPath}`,
      overwrite: true,
      isInPlace: false,
      commit: () => file.commit(),
      discard: () => file.discard(),
      explain: (error) => ((error as NodeJS.ErrnoException).path === file.temporaryPath ? file.explain(error) : error),
    };
  }
  const commit = (): void => {
    try {
      if (path !== undefined && options.sync) [path, dirname(path)].forEach(syncToDisk);
    } catch (error) {
      throw explainWriteError(peer, error);
    }
  };
  const overwrite = options.overwrite ?? false;
  return { peer, overwrite, isInPlace: true, commit, discard: () => undefined, explain: (error) => error };
}

const FORMAT_NAMES: Record<DataFormat, string> = { fcio: 'FCIO', orca: 'ORCA', rogue: 'Rogue' };
const CONVERTED_ENDINGS = ['.arrow', '.feather', '.parquet', '.csv', '.ndjson', '.jsonl'];
const FOREIGN_ENDINGS = /^\.(h5|hdf5?|root|json|txt|tsv|npy|npz|fits|mat|svg|png|zip|tar|tgz|lz4|zstd|gzip)$/;

/** Objects to a name whose ending promises something else than the raw data that will be written. */
export function checkEnding(peer: string, format: DataFormat, warn: Warn): void {
  const [plain, compression] = splitCompressionEnding(pathOf(peer) ?? '');
  const ending = extname(plain).toLowerCase();
  const surprise = `${peer} will hold ${FORMAT_NAMES[format]} data, despite its ending`;
  if (ending === '.lh5') throw new UsageError(`${peer} would hold ${FORMAT_NAMES[format]} data; convert writes LH5`);
  if (CONVERTED_ENDINGS.includes(ending)) warn(`${surprise}; convert writes ${ending} files`);
  else if (ending === '.fcio' && format === 'orca') warn(`${surprise}; --stream gives plain FCIO`);
  else if (FOREIGN_ENDINGS.test(ending) || (/^\.(fcio|orca)$/.test(ending) && ending !== `.${format}`)) warn(surprise);
  if (compression === '.bz2' || compression === '.xz') warn(`${peer} will not be compressed; .gz and .zst would be`);
}
