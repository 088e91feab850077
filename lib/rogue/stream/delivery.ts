// Delivers frames to slaves on JavaScript's thread. It creates no promise until a slave returns one, so a graph of
// synchronous slaves stays synchronous.
import { markAsUntransferable } from 'node:worker_threads';
import { type Leftover, type Parcel, ParcelEntry, ParcelKind } from '../../native/stream';
import { waitForTurn } from './exit';
import { replan, reshaped, throwUntoldAfter, watch } from './flow';
import { Frame } from './frame';
import { vertexOf } from './hub';
import { type Notice, takeNotice } from './parcel';
import { shape } from './plan';
import type { Held } from './turns';
import type { Vertex } from './vertex';

// A slave may create a new master for each frame. This limit keeps its list of helpers from growing without end.
const MAX_HELPERS = 64;

/** The slave whose `acceptFrame` is running. */
let running: Vertex | undefined;

export const runningSlave = (): Vertex | undefined => running;

/** Implements `sendFrame` for the user's code. */
export function sendFromScript(master: Vertex, frame: Frame): Held {
  adopt(master);
  throwUntoldAfter(master);
  // A caller that did not await the previous frame may reuse this frame's memory at once, so a queued frame is copied.
  const mustWait = master.sending.isTaken && !master.isOnLoop;
  return charge(master, mustWait ? sendLater(master, frame.copy()) : send(master, frame));
}

/** Runs a call from the user's code into a native stage, and delivers the frames that the stage sends during it. */
export function callFromScript(vertex: Vertex, call: () => Leftover, original?: Frame): Held {
  adopt(vertex);
  return charge(vertex, finishCall(vertex, call(), original));
}

/** Records `master` as a helper of the running slave. Whatever waits for that slave then waits for `master` too. */
function adopt(master: Vertex): void {
  if (running && running !== master && !running.helpers.includes(master) && running.helpers.length < MAX_HELPERS) {
    running.helpers = [...running.helpers, master];
    reshaped();
  }
  if (master.plannedAt !== shape.version) replan(master);
}

/**
 * Makes the running slave wait for `held`, the delivery of a frame that it has sent on. The slave's own frame then
 * counts as delivered only afterwards, even if the slave did not return that promise.
 */
function charge(master: Vertex, held: Held): Held {
  if (!held) return undefined;
  const slave = running ?? (master.accepting.isTaken ? master : undefined);
  if (!slave || slave.isOnLoop || (!slave.forwards && slave === master)) return held;
  const unfinished = (slave.unfinished ??= new Set()).add(held);
  held.then(
    () => unfinished.delete(held),
    () => {},
  );
  return held;
}

// In a graph with a cycle, a frame can come back to the master that is still sending it. It must not queue there,
// because it would wait for itself.
function send(master: Vertex, frame: Frame): Held {
  if (master.sending.isTaken && !master.isOnLoop) return sendLater(master, frame);
  const held = fanOut(master.slaves, master.slaves.length, frame);
  return held && master.sending.take(held);
}

function sendLater(master: Vertex, frame: Frame): Held {
  const { slaves } = master;
  return waitForTurn(master.sending, () => fanOut(slaves, slaves.length, frame));
}

function fanOut(slaves: readonly Vertex[], count: number, frame: Frame): Held {
  for (let i = count - 1; i >= 0; i--) {
    const held = deliver(slaves[i], frame);
    if (held) return i === 0 ? held : fanOutAfter(held, slaves, i, frame);
  }
  return undefined;
}

function fanOutAfter(held: Promise<void>, slaves: readonly Vertex[], count: number, frame: Frame): Held {
  return held.then(() => fanOut(slaves, count, frame));
}

function deliver(slave: Vertex, frame: Frame): Held {
  if (!slave.isScripted) return deliverNatively(slave, frame);
  if (slave.accepting.isTaken && !slave.isOnLoop) return deliverLater(slave, frame);
  const held = runScript(slave, frame);
  return held && slave.accepting.take(held);
}

function deliverLater(slave: Vertex, frame: Frame): Held {
  return waitForTurn(slave.accepting, () => runScript(slave, frame));
}

function deliverNatively(slave: Vertex, frame: Frame): Held {
  if (slave.plannedAt !== shape.version) replan(slave);
  return finishCall(slave, slave.node.accept(frame.bytes, frame.meta), frame);
}

function runScript(slave: Vertex, frame: Frame): Held {
  slave.scriptedFrames++;
  slave.scriptedBytes += frame.getPayload();
  const outer = running;
  running = slave;
  let result: unknown;
  try {
    result = slave.receiver?.acceptFrame(frame);
  } finally {
    running = outer;
  }
  const isPromise = typeof (result as PromiseLike<void> | undefined)?.then === 'function';
  return isPromise || slave.unfinished ? finishScript(slave, result) : undefined;
}

async function finishScript(slave: Vertex, result: unknown): Promise<void> {
  try {
    await result;
    if (slave.unfinished) for (const held of slave.unfinished) await held;
  } finally {
    slave.unfinished = undefined;
  }
}

function finishCall(vertex: Vertex, left: Leftover, original: Frame | undefined): Held {
  if (vertex.feedsFifo) watch(vertex);
  if (left === undefined) return undefined;
  if (typeof left !== 'number') return new Unpacking(left, original).run();
  const master = vertexOf(left);
  return master && send(master, original as Frame);
}

/** Receives the notices and failures in the parcels of one native thread. */
export interface Listener {
  isStopped: boolean;
  /** An entry that concerns the thread's owner. */
  notice(notice: Notice): void;
  fail(error: unknown): void;
}

/**
 * Delivers a parcel's entries in order. If there is no listener, the first failure stops the delivery and is thrown.
 */
export class Unpacking {
  private readonly words: Int32Array;
  private end: number;
  private at: number = 0;

  constructor(
    private readonly parcel: Parcel,
    private readonly original?: Frame,
    private readonly listener?: Listener,
  ) {
    // A slave that transferred its frame's memory would take the later frames with it. Node protects native memory
    // by itself, and Node 24 aborts at exit if such memory is marked again.
    if (!parcel.isNativeMemory) markAsUntransferable(parcel.buffer);
    this.words = new Int32Array(parcel.buffer, parcel.byteOffset, parcel.length >>> 2);
    this.end = this.words.length;
  }

  run(): Held {
    const held = this.proceed();
    return held && this.resume(held);
  }

  private async resume(first: Promise<void>): Promise<void> {
    for (let held: Held = first; held; held = this.proceed()) {
      try {
        await held;
      } catch (error) {
        this.fail(error);
      }
    }
  }

  private proceed(): Held {
    for (;;) {
      try {
        return this.untilHeld();
      } catch (error) {
        this.fail(error);
      }
    }
  }

  private fail(error: unknown): void {
    if (!this.listener) throw error;
    this.listener.fail(error);
  }

  private untilHeld(): Held {
    const { words, listener, parcel } = this;
    const { buffer, byteOffset } = parcel;
    let masterId = 0;
    let master: Vertex | undefined;
    while (this.at < this.end && !listener?.isStopped) {
      if (words.length === 0) {
        this.end = 0;
        throw new TypeError("a slave has detached the memory of a batch of frames: transfer a frame's copy() instead");
      }
      const { at } = this;
      const kind = words[at + ParcelEntry.Kind];
      const target = words[at + ParcelEntry.Target] >>> 0;
      const size = words[at + ParcelEntry.Size];
      this.at = at + ParcelEntry.Words + (((size + 7) >>> 3) << 1);
      const frame =
        kind === ParcelKind.Original
          ? (this.original as Frame)
          : new Frame(buffer, byteOffset + 4 * (at + ParcelEntry.Words), size, words[at + ParcelEntry.Meta]);
      let held: Held;
      if (kind > ParcelKind.Original) {
        const notice = { kind, target, frame, problem: parcel.problem };
        held = kind > ParcelKind.Failure ? void listener?.notice(notice) : takeNotice(notice);
      } else {
        if (target !== masterId) master = vertexOf((masterId = target));
        held = master && send(master, frame);
      }
      if (held) return held;
    }
    return undefined;
  }
}
