import { write } from 'node:fs';
import type { PendingFile } from './pending-file';

const MOST_BYTES_IN_FLIGHT = 8 << 20;
/** Below this, handing a write to another thread costs more than the write. */
const SMALL_BYTES = 64 << 10;

interface Write {
  bytes: Uint8Array;
  position: number;
  release?: () => void;
}

/** Writes to a file on another thread, while the caller makes the next bytes. */
export class WriteQueue {
  /** Where the next bytes go. */
  end: number = 0;
  private bytesInFlight: number = 0;
  private failure: unknown;
  private wake: (() => void) | undefined;

  constructor(readonly file: PendingFile) {}

  /** Whether the caller should await `room`. */
  get isFull(): boolean {
    return this.bytesInFlight > MOST_BYTES_IN_FLIGHT;
  }

  /** Sets bytes aside for a later `file.write`, and returns their position. */
  reserve(bytes: number): number {
    return (this.end += bytes) - bytes;
  }

  /** Returns their position. They must stay as they are until `release` is called. */
  append(bytes: Uint8Array, release?: () => void): number {
    const position = this.reserve(bytes.length);
    if (bytes.length < SMALL_BYTES) {
      this.file.write(bytes, position);
      release?.();
    } else {
      this.bytesInFlight += bytes.length;
      this.start({ bytes, position, release });
    }
    return position;
  }

  /** Waits until at most `bytes` are in flight, and throws if any write has failed. */
  async room(bytes: number = MOST_BYTES_IN_FLIGHT / 2): Promise<void> {
    await this.settle(bytes);
    if (this.failure) throw this.failure;
  }

  /** The file may be closed only after this, since its descriptor would be given to another. */
  async settle(bytes: number = 0): Promise<void> {
    while (this.bytesInFlight > bytes) await new Promise<void>((resolve) => (this.wake = resolve));
  }

  private start({ bytes, position, release }: Write): void {
    write(this.file.fd, bytes, 0, bytes.length, position, (error, written) => {
      this.bytesInFlight -= error ? bytes.length : written;
      if (error) this.failure ??= this.file.explain(error);
      else if (written < bytes.length)
        this.start({ bytes: bytes.subarray(written), position: position + written, release });
      else release?.();
      this.wake?.();
    });
  }
}
