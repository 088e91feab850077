// The tables of the records that are few, and so need not be fast.
import { bytesOf } from '../../../common/buffers';
import type { CardStatus } from '../../../fcio/records/card-status';
import type { Config } from '../../../fcio/records/config';
import type { Status } from '../../../fcio/records/status';
import { Numbers, type TypeName } from '../hdf5/dataset';
import { pushVector, type Table } from './table';

/** Makes a column, and returns how to add a record to it. */
export type Column<Record> = (table: Table) => (record: Record, packetId: number) => void;

export function tableOf<Record>(table: Table, columns: readonly Column<Record>[]): ReturnType<Column<Record>> {
  const adders = columns.map((column) => column(table));
  return (record, packetId) => {
    for (const add of adders) add(record, packetId);
  };
}

export function number<R>(
  name: string,
  type: TypeName,
  valueOf: (record: R, packetId: number) => number,
  units?: string,
): Column<R> {
  return (table) => {
    const data = table.numbers(name, type, units);
    return (record, packetId) => data.push(valueOf(record, packetId));
  };
}

export function vector<R>(
  name: string,
  type: TypeName,
  valuesOf: (record: R) => ArrayLike<number>,
  units?: string,
): Column<R> {
  return (table) => {
    const data = table.vectors(name, Numbers, type, units);
    return (record) => pushVector(data, valuesOf(record));
  };
}

export function fixed<R>(
  name: string,
  type: TypeName,
  width: number | undefined,
  valuesOf: (record: R) => ArrayBufferView,
  units?: string,
): Column<R> {
  return (table) => {
    const data = table.rows(name, type, width, units);
    return (record) => data.push(bytesOf(valuesOf(record)));
  };
}

export const PACKET_ID: Column<unknown> = number('packet_id', 'u32', (_, packetId) => packetId);

const CONFIG_NAMES = { nadcs: 'adcs', ntriggers: 'triggers', nsamples: 'eventsamples' } as const;
const CONFIG_FIELDS = [
  'adcbits',
  'adccards',
  'blprecision',
  'gps',
  'mastercards',
  'streamid',
  'sumlength',
  'triggercards',
] as const;

export const CONFIG_COLUMNS: readonly Column<Config>[] = [
  PACKET_ID,
  ...CONFIG_FIELDS.map((name) => number(name, 'i32', (config: Config) => config[name])),
  ...Object.entries(CONFIG_NAMES).map(([name, field]) => number(name, 'i32', (config: Config) => config[field])),
  vector('tracemap', 'u32', (config) => config.tracemap),
];

/** A row for each card. */
export const STATUS_COLUMNS: readonly Column<{ status: Status; card: CardStatus }>[] = [
  PACKET_ID,
  number('status', 'bool', ({ status }) => Number(status.status !== 0)),
  number('fpga_time', 'f32', ({ status }) => status.fpga_time_sec, 's'),
  number('server_time', 'f64', ({ status }) => status.unix_time_utc_sec, 's'),
  number('fpga_start_time', 'f64', ({ status }) => status.fpga_start_time_sec, 's'),
  number('id', 'u32', ({ card }) => card.reqid),
  number('eventnumber', 'u32', ({ card }) => card.eventno),
  // In 32 bits it would wrap after 4.3 s.
  fixed('fpga_time_nsec', 'i64', undefined, ({ card }) => BigInt64Array.of(card.fpga_time_nsec), 'ns'),
  number('n_total_errors', 'u32', ({ card }) => card.totalerrors),
  number('n_environment_errors', 'u32', ({ card }) => card.enverrors),
  number('n_cti_errors', 'u32', ({ card }) => card.ctierrors),
  number('n_link_errors', 'u32', ({ card }) => card.linkerrors),
  fixed('n_other_errors', 'u32', 5, ({ card }) => card.othererrors),
  fixed('mb_temps', 'i32', 5, ({ card }) => card.mainboard_temperatures_mC, 'mC'),
  fixed('mb_voltages', 'i32', 6, ({ card }) => card.mainboard_voltages_mV, 'mV'),
  number('mb_current', 'i32', ({ card }) => card.mainboard_current_mA, 'mA'),
  number('mb_humidity', 'i32', ({ card }) => card.mainboard_humiditiy_permille, 'o/oo'),
  vector('adc_temps', 'i32', ({ card }) => card.daughterboard_temperatures_mC, 'mC'),
  vector('cti_links', 'u32', ({ card }) => card.ctilinks),
  vector('link_states', 'u32', ({ card }) => card.linkstates),
];

const RUN_FLAGS = 'runstartorstop quickstartrun remotecontrolrun heartbeatrecord endsubrunrecord startsubrunrecord';

/** ORCA's own packet for the start and stop of a run, and its heartbeat. */
export const RUN_COLUMNS: readonly Column<Buffer>[] = [
  ...RUN_FLAGS.split(' ').map((name, bit) => number(name, 'bool', (packet: Buffer) => (packet[4] >> bit) & 1)),
  number('subrun_number', 'u16', (packet) => packet.readUInt16LE(6)),
  number('run_number', 'i32', (packet) => packet.readInt32LE(8)),
  number('time', 'i32', (packet) => packet.readInt32LE(12)),
];
