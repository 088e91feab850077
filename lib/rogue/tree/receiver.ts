import { checkBoolean } from '../../common/arguments';
import type { Frame } from '../stream/frame';
import { Slave } from '../stream/slave';
import { Device } from './device';
import { LocalVariable } from './variable';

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
export class DataReceiver extends Device {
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
  /** What a master pipes to. */
  readonly slave: Slave = new Inlet((frame) => this.#accept(frame));

  /** Called for each frame without an error. It may return a promise, as `acceptFrame` may. */
  process(frame: Frame): unknown {
    this.Data.set(Buffer.from(frame.bytes));
    return this.Updated.set(true);
  }

  #accept(frame: Frame): unknown {
    if (!this.RxEnable.value()) return undefined;
    if (frame.getError() !== 0) return this.ErrorCount.update(this.ErrorCount.value() + 1);
    this.FrameCount.update(this.FrameCount.value() + 1);
    this.ByteCount.update(this.ByteCount.value() + frame.getPayload());
    return this.process(frame);
  }
}
