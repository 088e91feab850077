import { inspect } from 'node:util';
import { checkInteger, checkOptions, misuse } from '../../common/arguments';
import { View } from '../../common/buffers';
import { type ArrayOf, asArray, type NumberType } from '../frames/as-array';
import { Lease, type Pool } from './pool';

/** The most that a record of a Rogue file may hold. */
export const MAX_FRAME_BYTES = 2 ** 30;

/** What a frame carries beside its payload. Each is 0 unless given. */
export interface FrameMetadata {
  /** From 0 to 255. */
  channel?: number;
  /** From 0 to 255; 0 is no error. */
  error?: number;
  /** 16 bits: the low byte is the first user value, and the high byte the last. */
  flags?: number;
}

/** The memory that `appendFrame` made for a frame. Only there can it write past the frame's capacity. */
const appendedMemory = new WeakMap<Frame, ArrayBuffer>();

function checkView(name: string, view: unknown): Uint8Array {
  if (view instanceof Uint8Array) return view;
  if (!ArrayBuffer.isView(view)) throw misuse(name, 'a Buffer, a typed array or a DataView', view);
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

/**
 * A payload with its channel, error and flags. A frame that is kept stays valid, but one from a native stage holds on
 * to the memory of its whole batch: to keep a few out of many, keep their `copy()`.
 */
export class Frame implements Iterable<number> {
  /** A frame whose payload is `payload` itself, with no copy. */
  static from(payload: ArrayBufferView, metadata: FrameMetadata = {}): Frame {
    const { buffer, byteOffset, length } = checkView('payload', payload);
    if (length > MAX_FRAME_BYTES) throw misuse('payload.byteLength', 'at most 1 GiB', length, RangeError);
    const { channel = 0, error = 0, flags = 0 } = checkOptions(metadata, ['channel', 'error', 'flags']);
    const frame = new Frame(buffer, byteOffset, length, 0);
    frame.setChannel(channel);
    frame.setError(error);
    frame.setFlags(flags);
    return frame;
  }

  /** @internal An empty frame with room for `size` bytes. */
  static allocate(size: number, pool?: Pool): Frame {
    const lease = new Lease(pool, checkInteger('size', size, 0, MAX_FRAME_BYTES));
    const { buffer, byteOffset } = Buffer.allocUnsafe(lease.size).fill(0);
    const frame = new Frame(buffer, byteOffset, lease.size, 0);
    frame.payload = 0;
    frame.lease = lease;
    return frame;
  }

  // These are only declared, because a field that starts as undefined would slow down the creation of each frame.
  declare private memory: ArrayBufferLike;
  declare private start: number;
  declare private size: number;
  declare private payload: number;
  declare private view: Buffer | undefined;
  declare private lease: Lease | undefined;
  /** @internal The flags, the error and the channel, from the lowest byte up. */
  declare meta: number;

  /** @internal */
  constructor(memory: ArrayBufferLike, start: number, size: number, meta: number) {
    if (typeof meta !== 'number') throw new TypeError("a Frame comes from Frame.from(bytes) or a master's reqFrame");
    this.memory = memory;
    this.start = start;
    this.size = this.payload = size;
    this.meta = meta;
    this.view = this.lease = undefined;
  }

  /** The whole payload, with no copy, even where it spans buffers. */
  get bytes(): Buffer {
    return (this.view ??= new View(this.memory, this.start, this.payload));
  }

  /** The payload, with no copy, as one piece for each buffer that it reaches into. */
  get buffers(): Buffer[] {
    const each = this.lease?.bufferSize ?? this.size;
    const length = Math.ceil(this.payload / each) || 0;
    return Array.from({ length }, (_, i) => this.bytes.subarray(i * each, (i + 1) * each));
  }

  /** How many buffers make up the capacity. */
  bufferCount(): number {
    return this.lease?.count ?? 1;
  }

  /** The capacity in bytes. */
  getSize(): number {
    return this.size;
  }

  /** The length of the payload in bytes. */
  getPayload(): number {
    return this.payload;
  }

  /** Sets the length of the payload, up to the capacity. */
  setPayload(size: number): void {
    this.payload = checkInteger('size', size, 0, this.size);
    this.view = undefined;
  }

  /** Extends the payload to `size` bytes, unless it is that long already. */
  minPayload(size: number): void {
    if (checkInteger('size', size, 0, this.size) > this.payload) this.setPayload(size);
  }

  /**
   * Moves the payload of `frame` to the end of this payload, and adds its capacity. As in Rogue, `frame` is empty
   * afterwards: append `frame.copy()` if another slave is still to receive it.
   */
  appendFrame(frame: Frame): void {
    if (checkFrame(frame) === this) throw new RangeError('a frame cannot be appended to itself');
    const [size, payload] = [this.size + frame.size, this.payload + frame.payload];
    if (size > MAX_FRAME_BYTES) throw misuse('the size of both frames', 'at most 1 GiB', size, RangeError);
    if (appendedMemory.get(this) !== this.memory || size > this.memory.byteLength) {
      // Spare room keeps a long series of appends from copying the payload each time.
      const memory = new ArrayBuffer(Math.min(2 * size, MAX_FRAME_BYTES));
      new Uint8Array(memory).set(this.bytes);
      appendedMemory.set(this, memory);
      [this.memory, this.start] = [memory, 0];
    }
    new Uint8Array(this.memory).set(frame.bytes, this.payload);
    for (const each of [this, frame]) {
      each.lease?.release();
      each.view = each.lease = undefined;
    }
    [this.size, this.payload, frame.size, frame.payload] = [size, payload, 0, 0];
  }

  /** The room that is left after the payload. */
  getAvailable(): number {
    return this.size - this.payload;
  }

  /** Fills `into` from the payload, starting at `offset`, and returns it. */
  read<T extends ArrayBufferView>(into: T, offset: number = 0): T {
    const target = checkView('into', into);
    target.set(this.bytes.subarray(offset, endOf(offset, target.length, this.payload, 'payload')));
    return into;
  }

  /**
   * The payload as numbers: `count` of them from `byteOffset` on, or all that follow. As with `asArray`, the result
   * shares the frame's memory unless that is not aligned for `type`.
   */
  getArray<Type extends NumberType>(type: Type, byteOffset: number = 0, count?: number): ArrayOf<Type> {
    return asArray(this.bytes, type, byteOffset, count);
  }

  /** Copies `data` to `offset`, and extends the payload if it ends before that. */
  write(data: ArrayBufferView, offset: number = 0): void {
    const source = checkView('data', data);
    const end = endOf(offset, source.length, this.size, 'capacity');
    if (end > this.payload) this.setPayload(end);
    this.bytes.set(source, offset);
  }

  /** From 0 to 255. */
  getChannel(): number {
    return this.meta >>> 24;
  }

  /** Takes 0 to 255. */
  setChannel(channel: number): void {
    this.setBits('channel', channel, 24, 0xff);
  }

  /** From 0 to 255; 0 is no error. */
  getError(): number {
    return (this.meta >>> 16) & 0xff;
  }

  /** Takes 0 to 255. */
  setError(error: number): void {
    this.setBits('error', error, 16, 0xff);
  }

  /** Both user values, in 16 bits. */
  getFlags(): number {
    return this.meta & 0xffff;
  }

  /** Sets both user values. */
  setFlags(flags: number): void {
    this.setBits('flags', flags, 0, 0xffff);
  }

  /** The low byte of the flags. */
  getFirstUser(): number {
    return this.meta & 0xff;
  }

  /** Sets the low byte of the flags. */
  setFirstUser(value: number): void {
    this.setBits('value', value, 0, 0xff);
  }

  /** The high byte of the flags. */
  getLastUser(): number {
    return (this.meta >>> 8) & 0xff;
  }

  /** Sets the high byte of the flags. */
  setLastUser(value: number): void {
    this.setBits('value', value, 8, 0xff);
  }

  /** The same payload and metadata, in memory of its own. */
  copy(): Frame {
    const { buffer, byteOffset } = Buffer.from(this.bytes);
    return new Frame(buffer, byteOffset, this.payload, this.meta);
  }

  /** The payload's bytes, across the ends of its buffers. */
  [Symbol.iterator](): IterableIterator<number> {
    return this.bytes.values();
  }

  /** Stops counting a requested frame as out of its slave's pool, as sending it does. It stays valid. */
  [Symbol.dispose](): void {
    this.lease?.release();
  }

  /** The metadata and the payload. */
  toJSON(): Required<FrameMetadata> & { bytes: Buffer } {
    return { channel: this.getChannel(), error: this.getError(), flags: this.getFlags(), bytes: this.bytes };
  }

  /** @internal */
  [inspect.custom](_depth: number, options: object): string {
    return `Frame ${inspect(this.toJSON(), options)}`;
  }

  private setBits(name: string, value: number, shift: number, mask: number): void {
    this.meta = (this.meta & ~(mask << shift)) | (checkInteger(name, value, 0, mask) << shift);
  }
}

function endOf(offset: number, count: number, limit: number, what: string): number {
  const end = checkInteger('offset', offset) + count;
  if (end <= limit) return end;
  throw new RangeError(`${count} bytes at offset ${offset} pass the frame's ${what} of ${limit} bytes`);
}

export function checkFrame(frame: unknown): Frame {
  if (frame instanceof Frame) return frame;
  throw misuse('frame', 'a Frame, such as Frame.from(bytes)', frame);
}
