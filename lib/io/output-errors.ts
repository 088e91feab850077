// The errors of outputs, under the names that the user knows.
import { constants } from 'node:os';
import { getSystemErrorMap } from 'node:util';
import { UsageError } from '../common/arguments';
import { peerOf, type RunInput } from './inputs';
import { fileIdOf } from './peer';

// Node has no name or text for these, and calls them unknown errors.
const UNNAMED_CAUSES = { EDQUOT: 'disk quota exceeded', ESTALE: 'stale file handle', ENOLCK: 'no locks available' };

export function refusal(path: string, code: string, cause: string): Error {
  return Object.assign(new Error(`${path}: ${cause} (${code})`), { code, path });
}

export function existingOutput(path: string): Error {
  return refusal(path, 'EEXIST', 'it exists; add --force, or overwrite: true, to replace it');
}

/** Rewords a system error from writing `path`, which may name a temporary file. Other errors pass as they are. */
export function explainWriteError(path: string, error: unknown): unknown {
  const { code, errno = 0, syscall, message } = error as NodeJS.ErrnoException;
  if (!code || !syscall) return error;
  const known = Object.entries(constants.errno).find(([, number]) => number === Math.abs(errno))?.[0];
  const name = /^E[A-Z\d]+$/.test(code) ? code : (known ?? code);
  const cause =
    UNNAMED_CAUSES[name as keyof typeof UNNAMED_CAUSES] ?? getSystemErrorMap().get(-Math.abs(errno))?.[1] ?? message;
  return Object.assign(refusal(path, name, `cannot be written: ${cause}`), { errno, syscall, cause: error });
}

/** Refuses an output that is one of the inputs, however the two are named. `output` may be `-`. */
export function requireNotInput(output: string, inputs: readonly RunInput[] = []): void {
  const id = fileIdOf(output, 1);
  const same = id && inputs.map(peerOf).find((peer) => peer !== undefined && fileIdOf(peer) === id);
  if (!same) return;
  const name = output === '-' ? 'standard output' : output;
  throw new UsageError(`${name} is also an input${same === output ? '' : ` (${same})`}, so it cannot be the output`);
}
