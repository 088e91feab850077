import type { Readable, Writable } from 'node:stream';
import { checkBoolean, checkOptions, checkSignal, misuse } from '../../common/arguments';
import { type FrameLike, readableOf, sendAll, writableOf } from './adapters';
import { sendFromScript } from './delivery';
import { Flow } from './flow';
import { checkFrame, Frame } from './frame';
import { FrameIterator } from './iteration';
import { link, unlink } from './links';
import { checkSlave, Native, Slave, type SlaveDevice } from './slave';
import { Vertex } from './vertex';

/** Sends frames to its slaves. Use it as it is, or subclass it. */
export class Master implements AsyncIterable<Frame> {
  /** @internal */
  readonly _vertex: Vertex;

  constructor();
  /** @internal */
  constructor(native?: Native); // eslint-disable-line @typescript-eslint/unified-signatures -- only one is public
  constructor(native?: Native) {
    this._vertex = new Vertex(undefined, native instanceof Native ? native.recipe : undefined);
  }

  /** @internal A stage is a master too, though a class has only one parent. */
  static [Symbol.hasInstance](value: unknown): boolean {
    const isOf = (kind: { prototype: object }): boolean =>
      Object.prototype.isPrototypeOf.call(kind.prototype, value as object);
    return isOf(this) || (this === Master && isOf(Stage));
  }

  /** Connects `slave` and returns it, as Rogue's `>>` does. The first one connected is the primary slave. */
  pipe<T extends Slave>(slave: T): T;
  /** Connects a device that receives frames, such as a `DataReceiver`, and returns the device. */
  pipe<T extends Slave | SlaveDevice>(slave: T): T;
  pipe<T extends Slave | SlaveDevice>(slave: T): T {
    link(this._vertex, checkSlave(slave));
    return slave;
  }

  /** Disconnects `slave`. A frame that a native thread is just sending may still reach it. */
  unpipe(slave: Slave | SlaveDevice): void {
    unlink(this._vertex, checkSlave(slave));
  }

  /** How many slaves are connected. */
  slaveCount(): number {
    return this._vertex.slaves.length;
  }

  /** An empty frame with room for `size` bytes, from the primary slave. Rogue's second argument makes no difference. */
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- calls written for Rogue pass it
  reqFrame(size: number, zeroCopyEn?: boolean): Frame {
    return this._vertex.slaves[0]?.receiver?.acceptReq(size) ?? Frame.allocate(size);
  }

  /**
   * Delivers `frame` in reverse order of connection, so the primary slave comes last. That is over when this returns,
   * unless a slave holds it back: it then returns a promise, and the frame must stay as it is until that settles.
   * Later frames wait their turn either way, but only a caller who awaits keeps memory bounded.
   */
  sendFrame(frame: Frame): Promise<void> | undefined {
    checkFrame(frame);
    try {
      return sendFromScript(this._vertex, frame);
    } finally {
      frame[Symbol.dispose]();
    }
  }

  /** The name of `reqFrame` in Rogue's Python interface. */
  _reqFrame(size: number, zeroCopyEn?: boolean): Frame {
    return Master.prototype.reqFrame.call(this, size, zeroCopyEn);
  }

  /** The name of `sendFrame` in Rogue's Python interface. */
  _sendFrame(frame: Frame): Promise<void> | undefined {
    return Master.prototype.sendFrame.call(this, frame);
  }

  /** Resolves once all that was sent has been delivered, through every `Fifo`, and written. Rejects if that failed. */
  async flush(): Promise<void> {
    const flow = new Flow(this._vertex, 'wait');
    await this._vertex.sending.queue(() => undefined);
    await flow.finish();
  }

  /**
   * The frames that this master sends from now on, until the replay or `sendAll` that feeds it is over. A slow loop
   * holds the sender back, and the sender's failure is thrown after the last frame.
   */
  iterator(options: { signal?: AbortSignal } = {}): AsyncIterableIterator<Frame> {
    return new FrameIterator(this._vertex, checkSignal(checkOptions(options, ['signal']).signal));
  }

  /** The same as `iterator()`. */
  [Symbol.asyncIterator](): AsyncIterableIterator<Frame> {
    return this.iterator();
  }

  /** `iterator()` as a Node stream: of the payloads' bytes or, with `objectMode`, of frames. */
  toReadable(options: { objectMode?: boolean } = {}): Readable {
    const objectMode = checkBoolean('objectMode', checkOptions(options, ['objectMode']).objectMode ?? false);
    return readableOf(new FrameIterator(this._vertex), objectMode);
  }

  /** Sends each item of an iterable or a Node stream, as fast as the slaves take them, and then does a `flush()`. */
  async sendAll(
    items: Iterable<FrameLike> | AsyncIterable<FrameLike>,
    options: { signal?: AbortSignal } = {},
  ): Promise<void> {
    await sendAll(this, items, checkSignal(checkOptions(options, ['signal']).signal));
  }

  /** A Node stream through which this master sends each frame or chunk that is written. It finishes after a `flush()`. */
  toWritable(): Writable {
    return writableOf(this);
  }
}

/* eslint-disable @typescript-eslint/no-unsafe-declaration-merging, @typescript-eslint/no-empty-object-type -- Master's methods are copied below */
export interface Stage extends Master {}

/** Both a `Slave` and a `Master`. A subclass overrides `acceptFrame`, and passes frames on with `sendFrame`. */
export class Stage extends Slave {
  /** Connects this stage and `other` both ways and returns `other`, as Rogue's `==` does. */
  connect<T extends Stage>(other: T): T {
    if (!(other instanceof Stage)) throw misuse('other', 'a Stage, which is both a Master and a Slave', other);
    this.pipe(other).pipe(this);
    return other;
  }
}

for (const key of Reflect.ownKeys(Master.prototype).filter((name) => name !== 'constructor')) {
  Object.defineProperty(Stage.prototype, key, Object.getOwnPropertyDescriptor(Master.prototype, key) as object);
}
