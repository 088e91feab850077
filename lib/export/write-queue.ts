import { writev } from 'node:fs';
import type { PendingFile } from './pending-file';

const MOST_WAITING_BYTES = 8 << 20;
/** What a write takes beside its bytes. */
const OVERHEAD_BYTES = 256;
const MOST_PIECES = 1024;

interface Write {
  bytes: Uint8Array;
  position: number;
  release?: () => void;
}

/**
 * Writes to a file on another thread, while the caller makes the next bytes. One call is under way at a time, since a
 * file system lets a second one spin until the first is done.
 */
export class WriteQueue {
  /** Where the next bytes go. */
  end: number = 0;
  private readonly writes: Write[] = [];
  private waitingBytes: number = 0;
  private failure: unknown;
  private wake: (() => void) | undefined;

  constructor(private readonly file: PendingFile) {}

  /** Whether the caller should await `room`. */
  get isFull(): boolean {
    return this.waitingBytes > MOST_WAITING_BYTES || this.failure !== undefined;
  }

  /** Sets bytes aside for a later `put`, and returns their position. */
  reserve(bytes: number): number {
    return (this.end += bytes) - bytes;
  }

  /** Returns their position. They must stay as they are until `release` is called. */
  append(bytes: Uint8Array, release?: () => void): number {
    const position = this.reserve(bytes.length);
    this.put({ bytes, position, release });
    return position;
  }

  put(write: Write): void {
    if (this.failure) return;
    this.waitingBytes += write.bytes.length + OVERHEAD_BYTES;
    // What is put before the caller next waits goes into the same call.
    if (this.writes.push(write) === 1) queueMicrotask(() => this.start());
  }

  /** Waits until at most `bytes` are left to write, and throws if any write has failed. */
  async room(bytes: number = MOST_WAITING_BYTES): Promise<void> {
    await this.settle(bytes);
    if (this.failure) throw this.failure;
  }

  /** The file may be closed only after this, since its descriptor would be given to another. */
  async settle(bytes: number = 0): Promise<void> {
    while (this.waitingBytes > bytes) await new Promise<void>((resolve) => (this.wake = resolve));
  }

  private start(): void {
    const [{ position }] = this.writes;
    const pieces: Uint8Array[] = [];
    let length = 0;
    for (const write of this.writes) {
      if (write.position !== position + length || pieces.length === MOST_PIECES || length >= MOST_WAITING_BYTES / 2)
        break;
      pieces.push(write.bytes);
      length += write.bytes.length;
    }
    writev(this.file.fd, pieces, position, (error, written) => {
      if (error) {
        this.failure = this.file.explain(error);
        this.writes.length = this.waitingBytes = 0;
      } else {
        this.pass(written);
      }
      if (this.writes.length > 0) this.start();
      this.wake?.();
    });
  }

  private pass(written: number): void {
    const { writes } = this;
    let [done, left] = [0, written];
    for (; done < writes.length && writes[done].bytes.length <= left; done++) left -= writes[done].bytes.length;
    for (const write of writes.splice(0, done)) write.release?.();
    this.waitingBytes -= written + done * OVERHEAD_BYTES;
    if (left > 0)
      writes[0] = { ...writes[0], bytes: writes[0].bytes.subarray(left), position: writes[0].position + left };
  }
}
