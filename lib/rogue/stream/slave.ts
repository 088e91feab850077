import { checkInteger, checkString, misuse } from '../../common/arguments';
import type { NodeRecipe } from '../../native/stream';
import { callFromScript } from './delivery';
import { checkFrame, Frame, MAX_FRAME_BYTES } from './frame';
import type { Master } from './master';
import { Vertex } from './vertex';

/** Marks a constructor's argument as ours, and not one that a subclass has passed on by default. */
export class Native {
  constructor(readonly recipe: NodeRecipe) {}
}

/** Takes frames. As it stands it counts them, natively; a subclass overrides `acceptFrame`. */
export class Slave {
  /** @internal The underscore keeps clear of a subclass's own names. */
  readonly _vertex: Vertex;

  constructor();
  /** @internal */
  constructor(native?: Native); // eslint-disable-line @typescript-eslint/unified-signatures -- only one is public
  constructor(native?: Native) {
    this._vertex = new Vertex(this, native instanceof Native ? native.recipe : undefined);
  }

  /**
   * Called for each frame, in order. If it returns a promise, the sender waits for that, and so does this slave's next
   * frame. What it throws goes to the sender: for a replay, `closeWait()` rejects.
   */
  acceptFrame(frame: Frame): unknown {
    const vertex = this._vertex;
    checkFrame(frame);
    return callFromScript(vertex, () => vertex.node.accept(frame.bytes, frame.meta), frame);
  }

  /** Serves the `reqFrame` of each master whose primary slave this is. */
  acceptReq(size: number): Frame {
    return Frame.allocate(size, this._vertex.pool);
  }

  /** Connects `master` to this slave and returns `master`, as Rogue's `<<` does. */
  from<T extends Master>(master: T): T {
    if (typeof master?.pipe !== 'function') throw misuse('master', 'a Master', master);
    master.pipe(this);
    return master;
  }

  /** Logs each frame's size, channel, error and first `maxBytes`, under the logger `name`; 0 bytes ends that. */
  setDebug(maxBytes: number, name: string): void {
    this._vertex.node.setDebug(checkInteger('maxBytes', maxBytes, 0, 2 ** 32 - 1), checkString('name', name));
  }

  /** How many frames have come. */
  getFrameCount(): number {
    return this._isScripted() ? this._vertex.scriptedFrames : this._vertex.node.counts().frames;
  }

  /** How many payload bytes have come. */
  getByteCount(): number {
    return this._isScripted() ? this._vertex.scriptedBytes : this._vertex.node.counts().bytes;
  }

  /** Makes the frames that this slave serves span buffers of `size` bytes; with 0 each has one buffer. */
  setFixedSize(size: number): void {
    this._vertex.node.setFixedSize(checkInteger('size', size, 0, MAX_FRAME_BYTES));
    this._vertex.pool.fixedSize = size;
  }

  /** What `setFixedSize` has set. */
  getFixedSize(): number {
    return this._vertex.pool.fixedSize;
  }

  /** How many buffers are out: served, and not yet delivered or disposed of. */
  getAllocCount(): number {
    return this._vertex.pool.allocCount + this._vertex.node.counts().allocCount;
  }

  /** The capacity of the buffers that are out. */
  getAllocBytes(): number {
    return this._vertex.pool.allocBytes + this._vertex.node.counts().allocBytes;
  }

  /** @internal */
  _isScripted(): boolean {
    return this.acceptFrame !== Slave.prototype.acceptFrame;
  }
}

export function checkSlave(slave: unknown): Vertex {
  if (slave instanceof Slave) return slave._vertex;
  throw misuse('slave', 'a Slave', slave);
}
