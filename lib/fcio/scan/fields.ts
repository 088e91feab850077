import type { Matrix } from '../matrix';

/** The columns that `scan` can give, with a value for each trace. Those of the reader's `Event` mean the same here. */
export interface ScanColumns {
  /** The event's position in its file, as `seek` takes it. */
  event_index: Float64Array;
  eventnumber: Int32Array;
  type: Int32Array;
  pulser: Float32Array;
  num_traces: Int32Array;
  fpga_time_nsec: BigInt64Array;
  fpga_time_sec: Float64Array;
  unix_time_utc_nsec: BigInt64Array;
  unix_time_utc_sec: Float64Array;
  /** The trace's number in the Config, as in `trace_list`. */
  trace_idx: Uint16Array;
  card_address: Uint16Array;
  card_channel: Uint16Array;
  fpga_baseline: Float64Array;
  fpga_energy: Float64Array;
  dead_interval_nsec: BigInt64Array;
  dead_interval_sec: Float64Array;
  dead_time_nsec: BigInt64Array;
  dead_time_sec: Float64Array;
  run_time_nsec: BigInt64Array;
  run_time_sec: Float64Array;
  life_time_nsec: BigInt64Array;
  life_time_sec: Float64Array;
  /** The smallest sample. */
  wf_min: Uint16Array;
  /** The largest sample. */
  wf_max: Uint16Array;
  /** The position of the first largest sample. */
  wf_argmax: Uint16Array;
  /** The sum of the samples. */
  wf_sum: Uint32Array;
  /** The mean of the first `baselineSamples` samples. */
  wf_baseline: Float64Array;
  /** Their population standard deviation. */
  wf_noise: Float64Array;
  /** `wf_max` less `wf_baseline`. */
  wf_amplitude: Float64Array;
  /** The samples, a row for each trace. */
  waveform: Matrix;
}

/** The name of a column. */
export type ScanField = keyof ScanColumns;

export type Column = Exclude<ScanColumns[ScanField], Matrix>;

export interface ColumnType {
  readonly BYTES_PER_ELEMENT: number;
  new (length: number): Column;
}

/** As native/scan/fields.h has them. */
export const COLUMN_TYPES: Readonly<Record<ScanField, ColumnType>> = {
  event_index: Float64Array,
  eventnumber: Int32Array,
  type: Int32Array,
  pulser: Float32Array,
  num_traces: Int32Array,
  fpga_time_nsec: BigInt64Array,
  fpga_time_sec: Float64Array,
  unix_time_utc_nsec: BigInt64Array,
  unix_time_utc_sec: Float64Array,
  trace_idx: Uint16Array,
  card_address: Uint16Array,
  card_channel: Uint16Array,
  fpga_baseline: Float64Array,
  fpga_energy: Float64Array,
  dead_interval_nsec: BigInt64Array,
  dead_interval_sec: Float64Array,
  dead_time_nsec: BigInt64Array,
  dead_time_sec: Float64Array,
  run_time_nsec: BigInt64Array,
  run_time_sec: Float64Array,
  life_time_nsec: BigInt64Array,
  life_time_sec: Float64Array,
  wf_min: Uint16Array,
  wf_max: Uint16Array,
  wf_argmax: Uint16Array,
  wf_sum: Uint32Array,
  wf_baseline: Float64Array,
  wf_noise: Float64Array,
  wf_amplitude: Float64Array,
  waveform: Uint16Array,
};

/** The names of all columns. */
export const SCAN_FIELDS: readonly ScanField[] = Object.freeze(Object.keys(COLUMN_TYPES) as ScanField[]);
