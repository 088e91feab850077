import { bytesOf } from '../../common/buffers';
import type { NativeSink } from '../../native/io';

const PROTOCOL_WORD = -1_000_000_001;
const PROTOCOL_NAME = 'FlashCamV1';
const PROTOCOL_NAME_BYTES = 64;

/** The bytes of the records that are waiting to be written. */
export class Encoder {
  length: number = 0;
  private buffer: Buffer = Buffer.allocUnsafeSlow(16 * 1024);

  /** Valid until more is added. */
  get bytes(): Buffer {
    return this.buffer.subarray(0, this.length);
  }

  /** Copies the bytes to a sink's buffer and forgets them. Returns their number. */
  moveTo(sink: NativeSink): number {
    const { length } = this;
    // Making a view of the bytes would cost more than copying a small record.
    sink.hold(this.buffer, length);
    this.length = 0;
    return length;
  }

  protocolHeader(): void {
    this.word(PROTOCOL_WORD);
    this.zeros(PROTOCOL_NAME_BYTES).write(PROTOCOL_NAME);
  }

  tag(tag: number): void {
    this.word(-tag);
  }

  int(value: number): void {
    this.word(4);
    this.word(value);
  }

  float(value: number): void {
    this.word(4);
    const at = this.reserve(4);
    this.buffer.writeFloatLE(value, at);
  }

  frame(values: ArrayBufferView): void {
    this.word(values.byteLength);
    this.raw(values);
  }

  word(value: number): void {
    const at = this.reserve(4);
    this.buffer.writeInt32LE(value, at);
  }

  raw(values: ArrayBufferView): void {
    const at = this.reserve(values.byteLength);
    this.buffer.set(values instanceof Uint8Array ? values : bytesOf(values), at);
  }

  /** Adds zeros, and returns them to be filled in before more is added. */
  zeros(size: number): Buffer {
    const at = this.reserve(size);
    return this.buffer.subarray(at, at + size).fill(0);
  }

  private reserve(size: number): number {
    const at = this.length;
    if (at + size > this.buffer.length) {
      const grown = Buffer.allocUnsafeSlow(Math.max(at + size, 2 * this.buffer.length));
      this.buffer.copy(grown, 0, 0, at);
      this.buffer = grown;
    }
    this.length += size;
    return at;
  }
}
