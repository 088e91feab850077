// The addon's scanner, which turns a source into columns on its own threads.
import type { DaqError } from '../errors';
import type { DecoderSettings } from './fcio';
import type { Cancellable, NativeSource } from './io';

/** One entry of the table in native/scan/fields.cc. */
export interface NativeField {
  name: string;
  type: 'Uint16Array' | 'Int32Array' | 'Uint32Array' | 'BigInt64Array' | 'Float32Array' | 'Float64Array';
  /** The members of the option `pulse` that the value depends on. */
  pulseParameters: string[];
}

/** A range that includes both ends. They are bigints exactly if the field's values are. */
export interface NativeCondition {
  field: string;
  low: number | bigint;
  high: number | bigint;
}

/** The pulse parameters of one stream, with lengths in samples. A value that needs an absent length is NaN. */
export interface NativePulseParameters {
  /** Absent if the parameters are for any stream. */
  streamid?: number;
  subtractsMean: boolean;
  baselineSamples?: number;
  rise?: number;
  flat?: number;
  pickoff?: number;
  tailStart?: number;
  chargeStart?: number;
  chargeEnd?: number;
  /** `1 - exp(-1 / tau)` for each trace, or NaN where tau is unknown. */
  decayByTrace: Float64Array;
  /** The same for the traces past the end of that list. */
  decay: number;
  /** What the parameters were estimated or converted for. They are not used for a Config that differs. */
  forSamples?: number;
  forTraces?: number;
  forAdcBits?: number;
}

export interface ScannerSettings extends DecoderSettings {
  fields: readonly string[];
  /** A row is kept if it passes all of them. */
  conditions?: readonly NativeCondition[];
  /** Needed for pulse fields. A Config takes the first that is for it, and it is an error if there is none. */
  nativePulse?: readonly NativePulseParameters[];
  /** The value of the field `file`. */
  file?: number;
  /** Fills `NativeChunk.listedConfigs`. */
  listsConfigs?: boolean;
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

/** What `NativeChunk.segments` has for each segment. */
export const enum Segment {
  Config,
  FirstRow,
  EndRow,
  FirstWaveformByte,
  Values,
}

/** The rows of one stretch of the input. Its columns stay in the addon until `copyColumn` fetches them. */
export interface NativeChunk {
  /** Four values for each run of rows under one Config: its id, first row, end row and first byte of waveforms. */
  segments: Float64Array;
  /** The Configs that are new, by id, as the words of a table entry. An id can be used again. */
  configs: Record<number, Int32Array>;
  /** With `listsConfigs`: the words of every Config record in the stretch, whether it has rows or not. */
  listedConfigs?: Int32Array[];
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
  scanFields: NativeField[];
  /** Throws a RangeError that names `path` and the parameters that do not fit waveforms of that many samples. */
  requirePulseFit(parameters: NativePulseParameters, samples: number, path: string): void;
  /** The curves and all pulse fields of one waveform. */
  analysePulse(
    samples: Uint16Array,
    trace: { adcbits: number; trace_idx: number; fpga_baseline: number },
    parameters: NativePulseParameters,
  ): { pole_zero: Float64Array; trapezoid: Float64Array; values: Record<string, number> };
}
