import { setImmediate } from 'node:timers';
import type { NativeNode } from '../../native/stream';
import { type Listener, Unpacking } from './delivery';
import { tidyAtExit } from './exit';
import { setExpecting } from './hub';
import type { Notice } from './parcel';

/**
 * Gives V8 a chance to run a quick collection of young objects. A parcel's memory returns to its pool only when the
 * parcel is collected, and V8 considers that collection only when it allocates a buffer itself. Without this call it
 * would wait, and then go through the user's whole heap.
 */
function inviteCollection(): void {
  new ArrayBuffer(8);
}

/**
 * Fetches the parcels of one native thread, one for each turn of the event loop. The native thread waits until its
 * previous parcel has been delivered.
 */
export class Pump implements Listener {
  isStopped: boolean = false;
  private state: 'idle' | 'busy' | 'held' = 'idle';
  private isExpecting: boolean = false;

  constructor(
    private readonly node: NativeNode,
    readonly notice: (notice: Notice) => void,
    readonly fail: (error: unknown) => void,
  ) {
    tidyAtExit();
  }

  /** Says whether the owner waits for a notice, which keeps the process alive. */
  expect(isExpecting: boolean): void {
    this.isExpecting = isExpecting;
    this.enter(this.state);
  }

  wake(): void {
    if (this.state === 'idle') this.next();
  }

  /** Deals with the next parcel without waiting for the event loop, which no longer runs at exit. */
  takeNow(): void {
    if (this.state !== 'held') this.next();
  }

  /** Stops the delivery, also of the remaining frames in the current parcel. */
  stop(): void {
    this.isStopped = true;
    this.expect(false);
  }

  // While a slave's promise is pending, the pump does not keep the process alive: whatever that slave waits for does.
  private enter(state: Pump['state']): void {
    this.state = state;
    setExpecting(this, this.isExpecting && state !== 'held');
  }

  private readonly next = (): void => {
    const parcel = this.isStopped ? undefined : this.node.take();
    this.enter(parcel ? 'busy' : 'idle');
    if (!parcel) return;
    inviteCollection();
    const held = new Unpacking(parcel, undefined, this).run();
    if (!held) return this.goOn();
    this.enter('held');
    void held.finally(() => this.goOn());
  };

  private goOn(): void {
    this.enter('busy');
    setImmediate(this.next);
  }
}
