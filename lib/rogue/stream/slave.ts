import { checkInteger, checkString, misuse } from '../../common/arguments';
import type { NodeRecipe } from '../../native/stream';
import { callFromScript } from './delivery';
import { checkFrame, Frame, MAX_FRAME_BYTES } from './frame';
import type { Master } from './master';
import { Vertex } from './vertex';

/** Wraps the recipe of a built-in stage, so that it cannot be mistaken for an argument of a user's subclass. */
export class Native {
  constructor(readonly recipe: NodeRecipe) {}
}

/** A device that receives frames, such as a `DataReceiver`. A master can be piped to it as to a slave. */
export interface SlaveDevice {
  /** The slave that receives the device's frames. */
  _getStreamSlave(): Slave;
}

/** A device that sends frames, such as a `StreamReaderDevice`. */
export interface MasterDevice {
  /** The master that sends the device's frames. */
  _getStreamMaster(): Master;
}

/** Receives frames. A plain `Slave` only counts them. A subclass overrides `acceptFrame`, or Python's `_acceptFrame`. */
export class Slave {
  /** @internal The underscore avoids a clash with a subclass's own names. */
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
    checkFrame(frame);
    const vertex = this._vertex;
    // A subclass that overrides both methods calls the second itself. One whose `_acceptFrame` passes the frame to
    // `super.acceptFrame` wants the built-in behaviour, and must not get the frame again.
    const usesPythonName =
      this.acceptFrame === Slave.prototype.acceptFrame && this._acceptFrame !== Slave.prototype._acceptFrame;
    if (!usesPythonName || vertex.frameInHand === frame) return this._builtInAccept(frame);
    const release = (): void => void (vertex.frameInHand = undefined);
    let result: unknown;
    vertex.frameInHand = frame;
    try {
      result = this._acceptFrame(frame);
      return result instanceof Promise ? result.finally(release) : result;
    } finally {
      if (!(result instanceof Promise)) release();
    }
  }

  /** The name of `acceptFrame` in Rogue's Python interface. A subclass may override either. */
  _acceptFrame(frame: Frame): unknown {
    return this._builtInAccept(checkFrame(frame));
  }

  /** @internal What this kind of slave does with a frame when no subclass steps in. */
  _builtInAccept(frame: Frame): unknown {
    const vertex = this._vertex;
    return callFromScript(vertex, () => vertex.node.accept(frame.bytes, frame.meta), frame);
  }

  /** Serves the `reqFrame` of each master whose primary slave this is. */
  acceptReq(size: number): Frame {
    return Frame.allocate(size, this._vertex.pool);
  }

  /** Connects `master` to this slave and returns `master`, as Rogue's `<<` does. */
  from<T extends Master>(master: T): T;
  /** Connects a device that sends frames to this slave, and returns the device. */
  from<T extends MasterDevice>(master: T): T;
  from<T extends Master | MasterDevice>(master: T): T {
    const sender = (master as Partial<MasterDevice> | undefined)?._getStreamMaster?.() ?? (master as Master);
    if (typeof sender?.pipe !== 'function') throw misuse('master', 'a Master, or a device that sends frames', master);
    sender.pipe(this);
    return master;
  }

  /** Logs each frame's size, channel, error and first `maxBytes`, under the logger `name`; 0 bytes ends that. */
  setDebug(maxBytes: number, name: string): void {
    this._vertex.node.setDebug(checkInteger('maxBytes', maxBytes, 0, 2 ** 32 - 1), checkString('name', name));
  }

  /** How many frames it has received. */
  getFrameCount(): number {
    return this._isScripted() ? this._vertex.scriptedFrames : this._vertex.node.counts().frames;
  }

  /** How many payload bytes it has received. */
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

  /** How many buffers have been requested from it, and not yet sent or disposed of. */
  getAllocCount(): number {
    return this._vertex.pool.allocCount + this._vertex.node.counts().allocCount;
  }

  /** The total size of the buffers that `getAllocCount` counts. */
  getAllocBytes(): number {
    return this._vertex.pool.allocBytes + this._vertex.node.counts().allocBytes;
  }

  /** @internal Whether its frames must go through JavaScript. */
  _isScripted(): boolean {
    const plain = Slave.prototype;
    return (
      this.acceptFrame !== plain.acceptFrame ||
      this._acceptFrame !== plain._acceptFrame ||
      this._builtInAccept !== plain._builtInAccept
    );
  }
}

/** The vertex of a slave, or of a device that receives frames. */
export function checkSlave(slave: unknown): Vertex {
  const receiver = (slave as Partial<SlaveDevice> | undefined)?._getStreamSlave?.() ?? slave;
  if (receiver instanceof Slave) return receiver._vertex;
  throw misuse('slave', 'a Slave, or a device that receives frames', slave);
}
