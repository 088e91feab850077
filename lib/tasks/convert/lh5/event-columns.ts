// The columns of the raw tier's event tables, by legend-daq2lh5's names.
import type { NumberType } from '../../../native/chunks';

/** Where a row of `EventValues` has each number. Each takes 8 bytes, and is a double unless it says otherwise. */
export const enum Value {
  /** Two u32 for the addon: the row's table, and where its samples start. */
  Destination,
  PacketId,
  Fcid,
  Type,
  TraceCount,
  Timestamp,
  /** The first four entries of the record's `timestamp`. */
  Counters,
  /** The first seven entries of `timeoffset`. */
  Offsets = 10,
  /** The first seven entries of `deadregion`. */
  DeadRegion = 17,
  // The rest belong to one trace.
  Trace = 24,
  Card,
  Input,
  Baseline,
  Energy,
  RunTime,
  LifeTime,
  DeadTime,
  /** An i64. */
  DeadInterval,
  Crate,
  Slot,
  Count,
}

export interface EventColumn {
  name: string;
  value: number;
  type: NumberType;
  legendType?: NumberType;
  description?: string;
  units?: string;
}

function column(name: string, value: number, type: NumberType, description?: string, units?: string): EventColumn {
  return { name, value, type, description, units };
}

const integers = (first: Value, descriptions: Record<string, string>): EventColumn[] =>
  Object.entries(descriptions).map(([name, description], i) => column(name, first + i, 'i32', description));

export const PACKET_ID_DESCRIPTION = 'Position of the packet in the input, counted from 0';

/** What all traces of an event share. */
export const EVENT_COLUMNS: readonly EventColumn[] = [
  column('packet_id', Value.PacketId, 'u32', PACKET_ID_DESCRIPTION),
  column('fcid', Value.Fcid, 'u16', 'Id of the FlashCam stream'),
  column('event_type', Value.Type, 'i32', 'FCIO event type; 11 is from a card that triggered on its own'),
  column('numtraces', Value.TraceCount, 'i32'),
  column('timestamp', Value.Timestamp, 'f64', 'Unix time of the trigger', 's'),
  ...integers(Value.Counters, {
    eventnumber: 'Event counter of the master card, or of the card that triggered',
    ts_pps: 'Seconds on the card clock',
    ts_ticks: 'Clock ticks since the last full second',
    ts_maxticks: 'Highest tick count of the last full second',
  }),
  ...integers(Value.Offsets, {
    mu_offset_sec: 'Unix time minus card time, whole seconds',
    mu_offset_usec: 'Unix time minus card time, further microseconds',
    to_master_sec: 'Seconds to add to the card time when an external clock is used',
    delta_mu_usec: 'Drift between the external clock and Unix time, in microseconds',
    abs_delta_mu_usec: 'Size of that drift, in microseconds',
    to_start_sec: 'Card time at which the trigger was enabled, whole seconds',
    to_start_usec: 'Card time at which the trigger was enabled, further microseconds',
  }),
  ...integers(Value.DeadRegion, {
    dr_start_pps: 'Start of the latest dead window, seconds on the card clock',
    dr_start_ticks: 'Start of the latest dead window, further ticks',
    dr_stop_pps: 'End of the latest dead window, seconds on the card clock',
    dr_stop_ticks: 'End of the latest dead window, further ticks',
    dr_maxticks: 'Highest tick count of the second before the latest dead window',
  }),
  column('dr_ch_idx', Value.DeadRegion + 5, 'u16', 'First trace that the latest dead window applies to'),
  column('dr_ch_len', Value.DeadRegion + 6, 'u16', 'Number of traces that the latest dead window applies to'),
];

/** The 12-bit firmware's energy can be negative or above 65535, and would wrap in 16 bits. */
export function traceColumns(traceName: string, has12Bits: boolean): EventColumn[] {
  const energy = column('daqenergy', Value.Energy, 'u16', 'Energy that the FPGA found');
  return [
    column(traceName, Value.Trace, 'u16', 'Index of the trace in its stream'),
    column('board_id', Value.Card, 'u16', 'Address of the ADC card'),
    column('fc_input', Value.Input, 'u16', 'Input on the ADC card'),
    column('baseline', Value.Baseline, 'u16', 'Baseline that the FPGA found'),
    has12Bits ? { ...energy, type: 'i32', legendType: 'u16' } : energy,
    column('runtime', Value.RunTime, 'f64', 'Time since the trigger was enabled', 's'),
    column('lifetime', Value.LifeTime, 'f64', 'Run time minus dead time', 's'),
    column('deadtime', Value.DeadTime, 'f64', 'Sum of the dead windows so far', 's'),
    column('deadinterval_nsec', Value.DeadInterval, 'i64', 'Dead time since the previous event of the trace', 'ns'),
  ];
}

/** How the tables of the ORCA packets from before 2025 differ. docs/formats/orca-flashcam.md has their rules. */
const EARLIER_CHANGES: Partial<Record<string, Partial<EventColumn>>> = {
  event_type: { type: 'u8', description: undefined },
  fcid: { type: 'u8', description: undefined },
  fc_input: { type: 'u8', description: undefined },
  board_id: { description: undefined },
  runtime: { description: 'Time on the card clock' },
  deadtime: { description: 'Length of the latest dead window' },
  lifetime: { description: 'Always 0 for these packets' },
  deadinterval_nsec: { description: 'Always 0 for these packets' },
};

export const EARLIER_COLUMNS: readonly EventColumn[] = [
  ...[...EVENT_COLUMNS, ...traceColumns('channel', false)].map((one) => ({ ...one, ...EARLIER_CHANGES[one.name] })),
  column('crate', Value.Crate, 'u8'),
  column('slot', Value.Slot, 'u8'),
];

export const LH5_FIELDS: readonly string[] = [...EARLIER_COLUMNS.map(({ name }) => name), 'waveform'];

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
