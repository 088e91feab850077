// The addon's stream graph. JavaScript knows the graph's shape; native nodes know only whom to send to.
import type { Compression, NativeSource } from './io';

/** Entries that native stages left for JavaScript, as native/rogue/stream/parcel.h lays them out. */
export type Parcel = Buffer & { problem?: Error; isNativeMemory?: true };

/** What an entry of a parcel is. The first two carry frames. Those after `Failure` are for the sending thread's owner. */
export const enum ParcelKind {
  Frame,
  Original,
  Log,
  Warning,
  Crowded,
  Failure,
  Damage,
  Taken,
  Mark,
  Context,
  End,
}

/** The 32-bit words of a parcel's entry. Its payload follows. */
export const enum ParcelEntry {
  Kind,
  Target,
  Meta,
  Size,
  Words,
}

/** What a call leaves to do: nothing, a parcel, or the id of the one node that is to send the same frame on. */
export type Leftover = Parcel | number | undefined;

export interface NativeHub {
  keepProcessAlive(isWanted: boolean): void;
  setLevels(general: number, prefixes: string[], levels: number[]): void;
}

export type NodeRecipe =
  | { kind: 'slave' | 'replay' | 'splitterV1' | 'splitterV2' | 'inverterV1' | 'combinerV2' }
  | { kind: 'channel'; writer: NativeWriter; channel: number }
  | { kind: 'fifo'; maxDepth: number; trimSize: number }
  | { kind: 'filter'; dropErrors: boolean; channel: number }
  | { kind: 'rateDrop'; period: boolean; value: number }
  | { kind: 'combinerV1'; widthCode: number }
  | { kind: 'user'; path: string; options: string };

export interface ReplaySettings {
  compression: Compression;
  timeout?: number;
  strict?: boolean;
  recover?: boolean;
  /** Makes it a replay of FCIO, whose Configs are numbered on from `lastConfig`. */
  fcio?: { streamid?: number; lastConfig: number };
}

/** A master, a slave or both. Each call throws on a kind of node that it is not meant for. */
export interface NativeNode {
  /** Sets a master's slaves, the primary one first. With none given, its frames leave for JavaScript. */
  route(slaves: NativeNode[] | undefined, isOnLoop: boolean): void;

  /** `meta` is the flags, the error and the channel, from the lowest byte up. */
  accept(payload: Uint8Array, meta: number): Leftover;
  /** `undelivered` is what a stopped Fifo has lost. `written` is what a writer's channel has finished with. */
  counts(): Record<
    'frames' | 'bytes' | 'allocCount' | 'allocBytes' | 'queued' | 'dropped' | 'undelivered' | 'written',
    number
  >;
  setDebug(maxBytes: number, name: string): void;
  setFixedSize(size: number): void;

  /**
   * For a Fifo or a replay: confirms the previous parcel, and returns the next one. If there is none yet, the hub's
   * `ring` is called when it comes.
   */
  take(): Parcel | undefined;
  /** Ends its thread, and a Fifo's for good. */
  stop(): void;

  /** For a Fifo: asks for a mark entry after all queued frames. Returns false if the queue is empty. */
  mark(): boolean;
  countTaken(): void;
  clearCnt(): void;

  /** Of a replay: opens a file, or takes over a source, and sends nothing until `start`. */
  open(input: string | NativeSource, settings: ReplaySettings): void;
  start(): void;

  sendBatch(): Leftover;
  command(request: string): { answer: string; left: Leftover };
}

export interface WriterSettings {
  raw: boolean;
  dropErrors: boolean;
  maxSize: number;
  bufferSize: number;
}

export interface NativeWriter {
  configure(settings: WriterSettings): void;
  state(): Record<'isOpen' | 'isLive', boolean> &
    Record<'currentSize' | 'totalSize' | 'frameCount' | 'bandwidth', number>;
  open(peer: string, compression: Compression, timeout: number | undefined): void;
  flush(): void;
  /** These two throw the failure of any earlier write. */
  close(): void;
  closeAsync(): Promise<void>;
}

export interface StreamAddon {
  /** `ring` gets the id of a node that has a parcel to take. */
  StreamHub: new (ring: (id: number) => void) => NativeHub;
  StreamNode: new (hub: NativeHub, id: number, recipe: NodeRecipe) => NativeNode;
  StreamWriter: new () => NativeWriter;
}
