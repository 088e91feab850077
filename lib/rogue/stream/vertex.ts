import { native } from '../../native';
import type { NativeNode, NodeRecipe } from '../../native/stream';
import type { Frame } from './frame';
import { enrol, nativeHub } from './hub';
import { Pool } from './pool';
import type { Pump } from './pump';
import { type Held, Turns } from './turns';

/** A slave as the graph sees it. */
export interface Receiver {
  acceptFrame(frame: Frame): unknown;
  acceptReq(size: number): Frame;
  /** Whether `acceptFrame` is the user's own. */
  _isScripted(): boolean;
}

/** What only some kinds of vertex do. */
export interface Hooks {
  /** Of a Fifo: calls `done` once all that it holds now has been delivered. False, and no call, if it is empty. */
  whenEmpty?(done: () => void): boolean;
  /** Of a Fifo: `whenEmpty` as a promise. */
  drain?(): Held;
  /** Of a writer's channel: writes what is buffered. */
  flush?(): void;
  /** The last stream that led here is over. */
  end?(failure: { error: unknown } | undefined): void;
  /** Of a bridge or a reader: it has been given a slave. */
  linked?(): void;
  /** Of a reader: an iteration over it was left, and no other slave remains. */
  abandon?(): void;
}

let lastId = 0;

/** The inner state of a master, a slave, or a stage that is both. */
export class Vertex {
  readonly id: number = ++lastId;
  readonly isNativeMaster: boolean;
  readonly pool: Pool = new Pool();
  hooks: Hooks = {};
  /** Takes the parcels of this vertex's own thread. */
  pump: Pump | undefined = undefined;

  /** The primary one first. The array is replaced, never changed, so that a frame on its way is not disturbed. */
  slaves: readonly Vertex[] = [];
  /** Other masters that this slave has been seen to send through. */
  helpers: readonly Vertex[] = [];
  /** False for a bridge, whose slaves get nothing of what it accepts. */
  forwards: boolean = true;

  // What plan() works out.
  plannedAt: number = 0;
  isScripted: boolean = false;
  isOnLoop: boolean = false;
  feedsFifo: boolean = false;
  /** A native master whose frames leave for JavaScript, which does its fan-out. */
  leavesNative: boolean = false;

  // Deliveries on JavaScript's thread.
  readonly sending: Turns = new Turns();
  readonly accepting: Turns = new Turns();
  /** What this slave sent on while it had a frame, and is still held. */
  unfinished: Set<Promise<void>> | undefined = undefined;
  /** The frame that a subclass's `_acceptFrame` is working on. */
  frameInHand: Frame | undefined = undefined;
  scriptedFrames: number = 0;
  scriptedBytes: number = 0;

  private made: NativeNode | undefined;

  constructor(
    readonly receiver?: Receiver,
    recipe?: NodeRecipe,
  ) {
    this.isNativeMaster = recipe !== undefined && recipe.kind !== 'channel';
    this.made = recipe && new native.StreamNode(nativeHub(), this.id, recipe);
    if (this.isNativeMaster) enrol(this);
  }

  get node(): NativeNode {
    return (this.made ??= new native.StreamNode(nativeHub(), this.id, { kind: 'slave' }));
  }
}
