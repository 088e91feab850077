import { statSync } from 'node:fs';
import { misuse } from './arguments';
import type { SourceIdentity } from '../native/io';

/** How far a job has come. */
export interface ScanProgress {
  /** How many bytes of the inputs, decompressed, have been read. */
  readonly scanned_bytes: number;
  /** The size of all inputs. It is not known for compressed files and live peers. */
  readonly total_bytes: number | undefined;
}

export function checkListener<T>(name: string, listener: T): T {
  if (listener !== undefined && typeof listener !== 'function') throw misuse(name, 'a function', listener);
  return listener;
}

function sizeOf(input: string | Uint8Array | { identity: SourceIdentity }): number {
  if (input instanceof Uint8Array) return input.length;
  if (typeof input !== 'string') return input.identity.size ?? NaN;
  try {
    const status = statSync(input);
    return status.isFile() && !/\.(gz|zst|bz2|xz)$/.test(input) ? status.size : NaN;
  } catch {
    // The code that opens the file will report the error.
    return NaN;
  }
}

export function totalBytesOf(
  inputs: readonly (string | Uint8Array | { identity: SourceIdentity })[],
): number | undefined {
  return inputs.reduce((sum, input) => sum + sizeOf(input), 0) || undefined;
}
