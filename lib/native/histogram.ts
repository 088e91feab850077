// The addon's histogram, which counts a field's values as a scan makes them.
import type { DaqError } from '../errors';
import type { Cancellable, NativeSource } from './io';
import type { ScannerSettings } from './scan';

export interface HistogramSettings extends ScannerSettings {
  /** Without them the bins follow the data: at most `mostBins`, and no narrower than 2 to the `finestExponent`. */
  edges?: Float64Array;
  mostBins: number;
  finestExponent: number;
}

export interface NativeChannel {
  streamid: number;
  trace_idx: number;
  card_address: number;
  card_channel: number;
  counts: Float64Array;
  underflow: number;
  overflow: number;
  nan: number;
  run_time_nsec: bigint;
  dead_time_nsec: bigint;
}

export interface NativeHistogram extends Cancellable {
  /** Takes the source over, in place of the one before. `file` is the value of the field of that name. */
  open(source: NativeSource, timeout: number | undefined, file: number): void;
  /** Counts until the input ends or times out, or until there is damage to report. */
  fillAsync(): Promise<{ damage: DaqError[]; isOver: boolean; heldBytes: number; hasSeenConfig: boolean }>;
  /** How far the open input has been counted. Like `snapshot`, it may be called at any time. */
  offset(): number;
  /** The numbers are there for bins that follow the data. Bin `firstBin` starts at that times 2 to the `exponent`. */
  snapshot(): { channels: NativeChannel[]; exponent: number; firstBin: number; bins: number };
  /** Releases the input, and keeps the counts. */
  close(): void;
}

export interface HistogramAddon {
  Histogram: new (settings: HistogramSettings) => NativeHistogram;
}
