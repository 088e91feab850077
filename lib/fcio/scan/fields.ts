// The names and types of the fields come from the table in native/scan/fields.cc. This file describes them to users,
// and test/fcio/scan-fields.test.mjs names any field on which the two disagree.
import { native } from '../../native';
import type { Matrix } from '../matrix';

/** The columns that `scan` can give, with a value for each trace. A name that `Event` has too means the same there. */
export interface ScanColumns extends PulseColumns {
  /** The event's position in its file, as `seek` takes it. */
  event_index: Float64Array;
  /** The FPGA's count of triggers. */
  eventnumber: Int32Array;
  /** The event's type, such as 1 for a normal trigger. */
  type: Int32Array;
  /** The pulser's amplitude. */
  pulser: Float32Array;
  /** How many traces the event has, whichever of them are selected. */
  num_traces: Int32Array;
  /** The time of the trigger on the FPGA's clock. */
  fpga_time_nsec: BigInt64Array;
  /** `fpga_time_nsec` in seconds. */
  fpga_time_sec: Float64Array;
  /** The time of the trigger since 1970. */
  unix_time_utc_nsec: BigInt64Array;
  /** `unix_time_utc_nsec` in seconds. */
  unix_time_utc_sec: Float64Array;
  /** The trace's number in the Config, as in `trace_list`. */
  trace_idx: Uint16Array;
  /** The address of the trace's ADC card. */
  card_address: Uint16Array;
  /** The trace's channel on that card. */
  card_channel: Uint16Array;
  /** The baseline as the FPGA measured it, in ADC counts. */
  fpga_baseline: Float64Array;
  /** The energy as the FPGA measured it. Some firmware stores no energy here; use `trapEmax` then. */
  fpga_energy: Float64Array;
  /** The channel's dead time since its previous event. */
  dead_interval_nsec: BigInt64Array;
  /** `dead_interval_nsec` in seconds. */
  dead_interval_sec: Float64Array;
  /** The channel's dead time since the run began. */
  dead_time_nsec: BigInt64Array;
  /** `dead_time_nsec` in seconds. */
  dead_time_sec: Float64Array;
  /** The time since the channel's trigger was enabled. */
  run_time_nsec: BigInt64Array;
  /** `run_time_nsec` in seconds. */
  run_time_sec: Float64Array;
  /** The run time minus the dead time. */
  life_time_nsec: BigInt64Array;
  /** `life_time_nsec` in seconds. */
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
  /** The population standard deviation of the first `baselineSamples` samples. */
  wf_noise: Float64Array;
  /** `wf_max` minus `wf_baseline`. */
  wf_amplitude: Float64Array;
  /** The samples, a row for each trace. */
  waveform: Matrix;
  /** The `streamid` of the row's Config. */
  streamid: Int32Array;
  /** LEGEND's number for the channel: 1,000,000 × (`streamid` & 0xffff) + 100 × `card_address` + `card_channel`. */
  rawid: Float64Array;
  /** The position of the row's input among the inputs, counted from 0. */
  file: Uint32Array;
}

/**
 * The columns that come from signal processing, under dspeed's names. The option `pulse` holds their parameters.
 * Heights are in ADC counts, and times in nanoseconds from the first sample. A value that cannot be measured is NaN.
 */
export interface PulseColumns {
  /** The mean of the first `pulse.baselineSamples` samples, minus `fpga_baseline`. */
  bl_mean: Float64Array;
  /** The standard deviation of those samples. */
  bl_std: Float64Array;
  /** The baseline's slope, in ADC counts per sample. */
  bl_slope: Float64Array;
  /** The slope of the pole-zero corrected tail. It is near 0 if `tau` is right. */
  pz_slope: Float64Array;
  /** The standard deviation of that tail. A later pulse makes it large. */
  pz_std: Float64Array;
  /** The energy: the largest value of the trapezoidal filter. */
  trapEmax: Float64Array;
  /** The trapezoid's value at `pickoff` after `tp_0`. Unlike `trapEmax`, noise does not bias it upwards. */
  trapEftp: Float64Array;
  /** The start of the pulse. */
  tp_0: Float64Array;
  /** When the pulse reaches 10% of `trapEmax`. */
  tp_10: Float64Array;
  /** When the pulse reaches 50% of `trapEmax`. */
  tp_50: Float64Array;
  /** When the pulse reaches 90% of `trapEmax`. */
  tp_90: Float64Array;
  /** When the pulse reaches 99% of `trapEmax`. */
  tp_99: Float64Array;
  /** The largest smoothed current, in ADC counts per sample. */
  A_max: Float64Array;
  /** `A_max / trapEmax`, not normalised. */
  AoE: Float64Array;
  /** The sum of the samples from `chargeStart` up to `chargeEnd`, each minus the baseline. */
  charge: Float64Array;
}

/** The name of a column that comes from signal processing. */
export type PulseField = keyof PulseColumns;

/** The name of a column. */
export type ScanField = keyof ScanColumns;

export type Column = Exclude<ScanColumns[ScanField], Matrix>;

export interface ColumnType {
  readonly BYTES_PER_ELEMENT: number;
  new (length: number): Column;
}

/** The typed array of each field. That of `waveform` holds its samples. */
export const COLUMN_TYPES = Object.fromEntries(
  native.scanFields.map(({ name, type }): [string, ColumnType] => [name, globalThis[type]]),
) as Readonly<Record<ScanField, ColumnType>>;

/** The names of all columns. */
export const SCAN_FIELDS: readonly ScanField[] = Object.freeze(Object.keys(COLUMN_TYPES) as ScanField[]);

/** The names of the columns that come from signal processing. */
export const PULSE_FIELDS: readonly PulseField[] = Object.freeze(
  native.scanFields.filter((field) => field.pulseParameters.length > 0).map((field) => field.name as PulseField),
);
