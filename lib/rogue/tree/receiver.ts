import { checkBoolean, checkOptions } from '../../common/arguments';
import type { Frame } from '../stream/frame';
import type { Master } from '../stream/master';
import { type MasterDevice, Slave, type SlaveDevice } from '../stream/slave';
import { Device } from './device';
import { NODE_OPTIONS, type NodeOptions } from './node';
import { LocalVariable } from './variable';

/** The options of a `DataReceiver`. */
export interface DataReceiverOptions extends Partial<NodeOptions> {
  /** The value of `RxEnable` at first, and again at each `root.start()`. Without it, `RxEnable` starts as true. */
  enableOnStart?: boolean;
}

const counter = (name: string): LocalVariable<number> =>
  new LocalVariable<number>({ name, value: 0, mode: 'RO', transient: true });

class Inlet extends Slave {
  constructor(private readonly take: (frame: Frame) => unknown) {
    super();
  }

  override acceptFrame(frame: Frame): unknown {
    return this.take(frame);
  }
}

/** A device that takes frames and shows them in the tree. A subclass overrides `process` to decode them. */
export class DataReceiver extends Device implements SlaveDevice {
  /** Frames are ignored while this is false. */
  readonly RxEnable: LocalVariable<boolean> = this.add(
    new LocalVariable<boolean>({ name: 'RxEnable', value: true, localSet: (flag) => checkBoolean('RxEnable', flag) }),
  );
  /** The frames without an error. */
  readonly FrameCount: LocalVariable<number> = this.add(counter('FrameCount'));
  /** The frames with an error, which are not processed. */
  readonly ErrorCount: LocalVariable<number> = this.add(counter('ErrorCount'));
  /** The payload bytes of the frames without an error. */
  readonly ByteCount: LocalVariable<number> = this.add(counter('ByteCount'));
  /** A copy of the last payload. */
  readonly Data: LocalVariable<Buffer> = this.add(
    new LocalVariable<Buffer>({ name: 'Data', value: Buffer.alloc(0), transient: true }),
  );
  /** Set with each new `Data`, for its user to clear. */
  readonly Updated: LocalVariable<boolean> = this.add(
    new LocalVariable<boolean>({ name: 'Updated', value: false, transient: true }),
  );
  /** The slave that receives its frames. A master can be piped to this, or to the device itself. */
  readonly slave: Slave = new Inlet((frame) => this._acceptFrame(frame));
  readonly #enableOnStart: boolean | undefined;

  constructor(options: DataReceiverOptions = {}) {
    const { enableOnStart, ...rest } = checkOptions(options, [...NODE_OPTIONS, 'enableOnStart']);
    super(rest);
    this.#enableOnStart = enableOnStart === undefined ? undefined : checkBoolean('enableOnStart', enableOnStart);
    if (enableOnStart === false) this.RxEnable.set(false);
  }

  /** Connects `master` to this device and returns `master`, as Rogue's `<<` does. */
  from<T extends Master | MasterDevice>(master: T): T {
    this.slave.from(master as Master);
    return master;
  }

  /** Gives `slave`. */
  _getStreamSlave(): Slave {
    return this.slave;
  }

  /** @internal */
  _onStart(): void {
    if (this.#enableOnStart !== undefined) this.RxEnable.set(this.#enableOnStart);
  }

  /** Sets `FrameCount`, `ErrorCount` and `ByteCount` to 0. */
  override countReset(): void {
    for (const count of [this.FrameCount, this.ErrorCount, this.ByteCount]) count.update(0);
    super.countReset();
  }

  /** Called for each frame without an error. It may return a promise, as `acceptFrame` may. */
  process(frame: Frame): unknown {
    this.Data.set(Buffer.from(frame.bytes));
    return this.Updated.set(true);
  }

  /** Called for every frame. It counts the frame, and calls `process` unless the frame has an error. */
  _acceptFrame(frame: Frame): unknown {
    if (!this.RxEnable.value()) return undefined;
    if (frame.getError() !== 0) return this.ErrorCount.update(this.ErrorCount.value() + 1);
    this.FrameCount.update(this.FrameCount.value() + 1);
    this.ByteCount.update(this.ByteCount.value() + frame.getPayload());
    return this.process(frame);
  }
}
