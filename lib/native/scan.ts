// The addon's scanner, which turns a source into columns on its own threads.
import type { DaqError } from '../errors';
import type { DecoderSettings } from './fcio';
import type { Cancellable, NativeSource } from './io';

export interface ScannerSettings extends DecoderSettings {
  fields: readonly string[];
  channels?: readonly number[];
  firstEvent?: number;
  endEvent?: number;
  baselineSamples?: number;
  threads: number;
  /** The length of a thread's stretch of the file, if not chosen from the file. */
  chunkBytes?: number;
  /** One of `kernels`, or empty for the best. */
  kernel: string;
  timeout?: number;
}

/** The rows of one stretch of the input. Its columns stay in the addon until `copyColumn` fetches them. */
export interface NativeChunk {
  /** Four values for each run of rows under one Config: its id, first row, end row and first byte of waveforms. */
  segments: Float64Array;
  /** The Configs that are new, by id, as the words of a table entry. An id can be used again. */
  configs: Record<number, Int32Array>;
  damage: DaqError[];
  /** How far the input has been scanned, in bytes and in events. */
  offset: number;
  events: number;
  hasSeenConfig: boolean;
  /** The next call waits again. */
  timedOut: boolean;
  /** After a timeout: the bytes of the record that is not yet whole. */
  heldBytes: number;
}

export interface NativeScanner extends Cancellable {
  next(): NativeChunk | undefined;
  nextAsync(): Promise<NativeChunk | undefined>;
  /** Fills `target` from the latest chunk's column of `fields[field]`. */
  copyColumn(field: number, startByte: number, target: ArrayBufferView): void;
  close(): void;
}

export interface ScanAddon {
  /** Takes the source over. */
  Scanner: new (source: NativeSource, settings: ScannerSettings) => NativeScanner;
  /** The waveform kernels that this processor can run. */
  kernels: string[];
}
