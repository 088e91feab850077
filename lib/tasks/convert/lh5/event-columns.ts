// The columns of the raw tier's event tables, by legend-daq2lh5's names.
import type { TypeName } from '../hdf5/dataset';

/** Where `EventValues` has each number. Runs of them follow the arrays of the record. */
export const enum Value {
  PacketId,
  Fcid,
  Type,
  TraceCount,
  Timestamp,
  /** The first four entries of `timestamp`. */
  Counters,
  /** The first seven of `timeoffset`. */
  Offsets = 9,
  /** The first seven of `deadregion`. */
  DeadRegion = 16,
  // Those of one trace.
  Trace = 23,
  Card,
  Input,
  Baseline,
  Energy,
  RunTime,
  LifeTime,
  DeadTime,
  Count,
}

export type NumberColumn = readonly [name: string, value: number, type: TypeName, units?: string];

const integers = (first: Value, names: string): NumberColumn[] =>
  names.split(' ').map((name, i) => [name, first + i, 'i32']);

export const EVENT_COLUMNS: readonly NumberColumn[] = [
  ['packet_id', Value.PacketId, 'u32'],
  ['fcid', Value.Fcid, 'u16'],
  ['event_type', Value.Type, 'i32'],
  ['numtraces', Value.TraceCount, 'i32'],
  ['timestamp', Value.Timestamp, 'f64', 's'],
  ...integers(Value.Counters, 'eventnumber ts_pps ts_ticks ts_maxticks'),
  ...integers(
    Value.Offsets,
    'mu_offset_sec mu_offset_usec to_master_sec delta_mu_usec abs_delta_mu_usec to_start_sec to_start_usec',
  ),
  ...integers(Value.DeadRegion, 'dr_start_pps dr_start_ticks dr_stop_pps dr_stop_ticks dr_maxticks'),
  ['dr_ch_idx', Value.DeadRegion + 5, 'u16'],
  ['dr_ch_len', Value.DeadRegion + 6, 'u16'],
];

/** The 12-bit firmware's energy can be negative or above 65535, and would wrap in 16 bits. */
export function traceColumns(traceName: string, has12Bits: boolean): NumberColumn[] {
  return [
    [traceName, Value.Trace, 'u16'],
    ['board_id', Value.Card, 'u16'],
    ['fc_input', Value.Input, 'u16'],
    ['baseline', Value.Baseline, 'u16'],
    ['daqenergy', Value.Energy, has12Bits ? 'i32' : 'u16'],
    ['runtime', Value.RunTime, 'f64', 's'],
    ['lifetime', Value.LifeTime, 'f64', 's'],
    ['deadtime', Value.DeadTime, 'f64', 's'],
  ];
}

export const LH5_FIELDS: readonly string[] = [...EVENT_COLUMNS, ...traceColumns('channel', false)]
  .map(([name]) => name)
  .concat('deadinterval_nsec', 'waveform');

/** The columns that fields of `scan` stand for. */
export const LH5_NAMES: ReadonlyMap<string, string> = new Map([
  ['streamid', 'fcid'],
  ['type', 'event_type'],
  ['num_traces', 'numtraces'],
  ['unix_time_utc_sec', 'timestamp'],
  ['trace_idx', 'channel'],
  ['card_address', 'board_id'],
  ['card_channel', 'fc_input'],
  ['fpga_baseline', 'baseline'],
  ['fpga_energy', 'daqenergy'],
  ['run_time_sec', 'runtime'],
  ['life_time_sec', 'lifetime'],
  ['dead_time_sec', 'deadtime'],
  ['dead_interval_nsec', 'deadinterval_nsec'],
]);
