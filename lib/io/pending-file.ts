import * as fs from 'node:fs';
import { basename, dirname, isAbsolute } from 'node:path';
import type { RunInput } from './inputs';
import { existingOutput, explainWriteError, refusal, requireNotInput } from './output-errors';
import { pathOf, splitCompressionEnding } from './peer';

/** Linux caches writes fastest in aligned pieces of this size. For longer ones it looks for huge pages. */
const MOST_WRITE_BYTES = 256 << 10;

/** What every way to open an output takes. */
export interface OutputOptions {
  /** Replaces a file that exists. Otherwise that is `EEXIST`. */
  overwrite?: boolean;
  /** Waits until the file is on the disk before giving it its name. */
  sync?: boolean;
  /** What the task reads. The output must be none of these. */
  inputs?: readonly RunInput[];
}

const pending: Set<PendingFile> = new Set();

function discardAll(): void {
  for (const file of pending) file.discard();
}

/** Returns the status of the file that will be replaced, if there is one. */
export function requireFree(path: string, overwrite: boolean | undefined): fs.Stats | undefined {
  if (!fs.lstatSync(path, { throwIfNoEntry: false })) return undefined;
  const status = fs.statSync(path, { throwIfNoEntry: false });
  // A rename would replace a device or a pipe, and not write to it.
  if (status && !status.isFile()) throw refusal(path, 'EEXIST', 'it exists, and is not a plain file');
  if (!overwrite) throw existingOutput(path);
  return status;
}

/** Where a chain of symbolic links ends, even if no file is there yet. */
function followLinks(path: string): string {
  if (!fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  const target = fs.readlinkSync(path);
  // The path is not normalised, since ".." after a linked folder leads elsewhere than its text suggests.
  return followLinks(isAbsolute(target) ? target : `${dirname(path)}/${target}`);
}

/** Waits until a file, or a folder's list of names, is on the disk. */
export function syncToDisk(path: string): void {
  const fd = fs.openSync(path, 'r');
  try {
    fs.fsyncSync(fd);
  } catch (error) {
    // Some file systems cannot sync a folder.
    if ((error as NodeJS.ErrnoException).code !== 'EINVAL') throw error;
  } finally {
    fs.closeSync(fd);
  }
}

/** An output file that has a hidden name until it is whole, so that no failure leaves a part or harms an older file. */
export class PendingFile {
  readonly path: string;
  /** It has the same compression ending as `path`. */
  readonly temporaryPath: string;
  readonly fd: number;
  /** Where the next bytes go. */
  end: number = 0;
  private readonly target: string;
  private readonly replaced: fs.Stats | undefined;
  private isOpen: boolean = true;

  constructor(
    peer: string,
    private readonly options: OutputOptions = {},
  ) {
    this.path = pathOf(peer) ?? peer;
    requireNotInput(this.path, options.inputs);
    try {
      this.replaced = requireFree(this.path, options.overwrite);
      this.target = followLinks(this.path);
      const [name, ending] = splitCompressionEnding(basename(this.path));
      const hidden = `.${name.slice(0, 60)}.${Math.random().toString(36).slice(2)}.part${ending}`;
      this.temporaryPath = `${dirname(this.target)}/${hidden}`;
      this.fd = fs.openSync(this.temporaryPath, 'wx+', this.replaced ? 0o600 : 0o666);
    } catch (error) {
      throw this.explain(error);
    }
    if (pending.size === 0) process.on('exit', discardAll);
    pending.add(this);
  }

  /** Sets bytes at the end aside for a later `write`, and returns their position. */
  reserve(count: number): number {
    return (this.end += count) - count;
  }

  /** Returns their position. */
  append(bytes: Uint8Array): number {
    const position = this.reserve(bytes.length);
    this.write(bytes, position);
    return position;
  }

  /** It blocks: writing bytes while they are in this core's cache is faster than handing them to another thread. */
  write(bytes: Uint8Array, position: number): void {
    try {
      for (let done = 0; done < bytes.length;) {
        const length = Math.min(bytes.length - done, MOST_WRITE_BYTES - ((position + done) % MOST_WRITE_BYTES));
        done += fs.writeSync(this.fd, bytes, done, length, position + done);
      }
    } catch (error) {
      throw this.explain(error);
    }
  }

  /** Gives the file its name. */
  commit(): void {
    const { overwrite, sync } = this.options;
    try {
      if (this.replaced) this.inherit(this.replaced);
      if (sync) fs.fsyncSync(this.fd);
      this.close();
      if (overwrite || !this.link()) {
        requireFree(this.target, overwrite);
        fs.renameSync(this.temporaryPath, this.target);
      }
      if (sync) syncToDisk(dirname(this.target));
    } catch (error) {
      throw this.explain(error);
    } finally {
      this.discard();
    }
  }

  /** Removes what was written, unless it has been committed. */
  discard(): void {
    if (!pending.delete(this)) return;
    if (pending.size === 0) process.off('exit', discardAll);
    try {
      this.close();
    } catch {
      // A write that failed late no longer matters.
    }
    fs.rmSync(this.temporaryPath, { force: true });
  }

  /** A system's error under the name that the user knows. */
  explain(error: unknown): unknown {
    return explainWriteError(this.path, error);
  }

  private inherit({ uid, gid, mode }: fs.Stats): void {
    const changes = [
      () => fs.fchownSync(this.fd, -1, gid),
      () => fs.fchownSync(this.fd, uid, -1),
      () => fs.fchmodSync(this.fd, mode & 0o7777),
    ];
    for (const change of changes) {
      try {
        change();
      } catch {
        // Only root may give a file away, and some file systems have no owners or modes.
      }
    }
  }

  private close(): void {
    if (!this.isOpen) return;
    this.isOpen = false;
    fs.closeSync(this.fd);
  }

  /** Unlike a rename, it spares a file that has appeared meanwhile. Not every file system has it. */
  private link(): boolean {
    try {
      fs.linkSync(this.temporaryPath, this.target);
      return true;
    } catch {
      return false;
    }
  }
}
