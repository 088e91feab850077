import { closeSync, linkSync, lstatSync, openSync, renameSync, rmSync, statSync, writeSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

/** Linux caches writes fastest in aligned pieces of this size. For longer ones it looks for huge pages. */
const MOST_WRITE_BYTES = 256 << 10;

const pending: Set<PendingFile> = new Set();

function discardAll(): void {
  for (const file of pending) file.discard();
}

function refusal(path: string, code: string, cause: string): Error {
  return Object.assign(new Error(`${path}: ${cause} (${code})`), { code, path });
}

function requireFree(path: string, overwrite: boolean): void {
  if (!lstatSync(path, { throwIfNoEntry: false })) return;
  const status = statSync(path, { throwIfNoEntry: false });
  // A rename would replace a device or a pipe, and not write to it.
  if (status && !status.isFile()) throw refusal(path, 'EEXIST', 'it exists, and is not a plain file');
  if (!overwrite) throw refusal(path, 'EEXIST', 'it exists; use --force, or overwrite: true, to replace it');
}

/** An output that has a hidden name beside its own until it is whole, so that no failure leaves one that looks so. */
export class PendingFile {
  readonly temporaryPath: string;
  readonly fd: number;
  /** Where the next bytes go. */
  end: number = 0;
  private isOpen: boolean = true;

  constructor(
    readonly path: string,
    private readonly overwrite: boolean,
  ) {
    requireFree(path, overwrite);
    const name = `.${basename(path).slice(0, 60)}.${Math.random().toString(36).slice(2)}.part`;
    this.temporaryPath = join(dirname(path), name);
    try {
      this.fd = openSync(this.temporaryPath, 'wx+');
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
        done += writeSync(this.fd, bytes, done, length, position + done);
      }
    } catch (error) {
      throw this.explain(error);
    }
  }

  /** Gives the file its name. */
  commit(): void {
    try {
      this.close();
      if (this.overwrite || !this.link()) {
        requireFree(this.path, this.overwrite);
        renameSync(this.temporaryPath, this.path);
      }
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
    rmSync(this.temporaryPath, { force: true });
  }

  /** A system's error under the name that the user knows. */
  explain(error: unknown): unknown {
    const { code, syscall, message } = error as NodeJS.ErrnoException;
    if (!code || !syscall) return error;
    const cause = /^\w+: ([^,]+)/.exec(message)?.[1] ?? message;
    return Object.assign(refusal(this.path, code, `cannot be written: ${cause}`), { cause: error });
  }

  private close(): void {
    if (!this.isOpen) return;
    this.isOpen = false;
    closeSync(this.fd);
  }

  /** Unlike a rename, it spares a file that has appeared meanwhile. Not every file system has it. */
  private link(): boolean {
    try {
      linkSync(this.temporaryPath, this.path);
      return true;
    } catch {
      return false;
    }
  }
}
