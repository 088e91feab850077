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
  /** For a writer's channel: writes what is buffered. */
  flush?(): void;
  /** Called when the last stream that leads to this vertex has ended. */
  end?(failure: { error: unknown } | undefined): void;
  /** For a bridge or a reader: called when it is given a slave. */
  linked?(): void;
  /** For a reader: called when a loop over its frames ends early and it has no other slave. */
  abandon?(): void;
}

let lastId = 0;

/** The inner state of a master, a slave, or a stage that is both. */
export class Vertex {
  readonly id: number = ++lastId;
  readonly isNativeMaster: boolean;
  readonly pool: Pool = new Pool();
  hooks: Hooks = {};
  /** Fetches the parcels of this vertex's own native thread, if it has one. */
  pump: Pump | undefined = undefined;

  /**
   * The slaves, with the primary one first. The array is replaced and never changed, so that a delivery in progress is
   * not disturbed.
   */
  slaves: readonly Vertex[] = [];
  /** Other masters whose `sendFrame` this slave has called from its `acceptFrame`. */
  helpers: readonly Vertex[] = [];
  /** False for a TCP bridge, which passes the frames that it accepts to its peer and not to its slaves. */
  forwards: boolean = true;

  // What plan() works out.
  plannedAt: number = 0;
  isScripted: boolean = false;
  isOnLoop: boolean = false;
  feedsFifo: boolean = false;
  /** True for a native master whose frames are handed to JavaScript, which delivers them to the slaves. */
  leavesNative: boolean = false;

  // Deliveries on JavaScript's thread.
  readonly sending: Turns = new Turns();
  readonly accepting: Turns = new Turns();
  /** The pending deliveries of frames that this slave sent on while it handled its current frame. */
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
