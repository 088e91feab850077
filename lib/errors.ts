/**
 * - `ERR_DAQ_FORMAT`: not this format; the message says what the file looks like instead.
 * - `ERR_DAQ_CORRUPT`: the bytes contradict the format.
 * - `ERR_DAQ_LIMIT`: past a documented limit.
 * - `ERR_DAQ_TRUNCATED`: the input ends inside a record.
 */
export type DaqErrorCode = 'ERR_DAQ_FORMAT' | 'ERR_DAQ_CORRUPT' | 'ERR_DAQ_LIMIT' | 'ERR_DAQ_TRUNCATED';

/** Bad data. It is thrown, or listed in a reader's `damage`, after every whole record before it has been delivered. */
export class DaqError extends Error {
  /** The kind of fault. */
  readonly code: DaqErrorCode;
  /** The file or peer. */
  readonly path: string;
  /** Where the faulty record starts, in bytes. In compressed input it counts decompressed bytes. */
  readonly offset: number;
  /** How many bytes from `offset` on gave no record, for a truncated end or a range that recovery skipped. Otherwise 0. */
  readonly lost_bytes: number;

  constructor(code: DaqErrorCode, path: string, offset: number, cause: string, lostBytes: number = 0) {
    super(`${path}: at byte ${offset}: ${cause}`);
    this.code = code;
    this.path = path;
    this.offset = offset;
    this.lost_bytes = lostBytes;
    // Until the stack has been read, it refers to the objects of every caller, and so keeps the reader in memory.
    void this.stack;
  }

  /** The fields and the message, which `JSON.stringify` would leave out. */
  toJSON(): Pick<DaqError, 'code' | 'path' | 'offset' | 'lost_bytes' | 'message'> {
    const { code, path, offset, lost_bytes, message } = this;
    return { code, path, offset, lost_bytes, message };
  }
}
DaqError.prototype.name = 'DaqError';
