// The columns of the tables for Configs, for the status of cards, and for ORCA's own packets.
import type { CardStatus } from '../../../fcio/records/card-status';
import type { Config } from '../../../fcio/records/config';
import type { Status } from '../../../fcio/records/status';
import { Limits } from '../../../fcio/constants';
import { PACKET_ID_DESCRIPTION } from './event-columns';
import type { ItemType } from './layout';
import { type Column, RecordKind } from './record-kind';

type Read<Record, Value> = (record: Record, packetId: number) => Value;
type About = [description?: string, units?: string];

function number<R>(name: string, type: ItemType, read: Read<R, number>, ...[description, units]: About): Column<R> {
  return { form: 'number', name, type, read, attributes: { description, units } };
}

function vector<R>(name: string, type: ItemType, read: (record: R) => ArrayBufferView, ...about: About): Column<R> {
  return { form: 'vector', name, type, read, attributes: { description: about[0], units: about[1] } };
}

function fixed<R>(
  name: string,
  type: ItemType,
  width: number | undefined,
  read: (record: R) => ArrayBufferView,
  ...[description, units]: About
): Column<R> {
  return { form: 'fixed', name, type, width, read, attributes: { description, units } };
}

export const packetIdColumn = (isDescribed: boolean): Column<unknown> =>
  number('packet_id', 'u32', (_, packetId) => packetId, isDescribed ? PACKET_ID_DESCRIPTION : undefined);

type ConfigValue = { [Name in keyof Config]: Config[Name] extends number ? Name : never }[keyof Config];

/** In the order of the earlier ORCA config packet. */
const CONFIG_VALUES: Record<string, [field: ConfigValue, description: string]> = {
  streamid: ['streamid', 'Id of the FlashCam stream'],
  nadcs: ['adcs', 'Number of ADC channels that are read out'],
  ntriggers: ['triggers', 'Number of trigger channels'],
  nsamples: ['eventsamples', 'Number of samples in a trace'],
  adcbits: ['adcbits', 'Bits of the firmware, 12 or 16'],
  sumlength: ['sumlength', 'Number of samples in the energy sum of the FPGA'],
  blprecision: ['blprecision', 'What the stored baseline must be divided by'],
  mastercards: ['mastercards', 'Number of master cards'],
  triggercards: ['triggercards', 'Number of trigger cards'],
  adccards: ['adccards', 'Number of ADC cards'],
  gps: ['gps', '0 without an external clock, and otherwise the drift that is allowed, in microseconds'],
};

export const CONFIG = new RecordKind<Config>('Configs', [
  packetIdColumn(true),
  ...Object.entries(CONFIG_VALUES).map(([name, [field, description]]) =>
    number(name, 'i32', (config: Config) => config[field], description),
  ),
  {
    ...vector('tracemap', 'u32', (config: Config) => config.tracemap),
    attributes: {
      description: 'For each trace, the card address in the high 16 bits and the input in the low 16',
      length: BigInt(Limits.MaxChannels),
    },
  },
]);

type Card = { status: Status; card: CardStatus };

/** A row for each card. */
export const STATUS = new RecordKind<Card>('card statuses', [
  packetIdColumn(true),
  number('status', 'bool', ({ status }) => Number(status.status !== 0), 'Whether the readout reports no error'),
  number('fpga_time', 'f32', ({ status }) => status.fpga_time_sec, 'Time on the clock of the master card', 's'),
  number('server_time', 'f64', ({ status }) => status.unix_time_utc_sec, 'Unix time of the readout computer', 's'),
  number('fpga_start_time', 'f64', ({ status }) => status.fpga_start_time_sec, 'When the trigger was enabled', 's'),
  number('id', 'u32', ({ card }) => card.reqid, 'Id by which the card was asked for its status'),
  number('eventnumber', 'u32', ({ card }) => card.eventno, 'Event counter of the card'),
  {
    ...fixed<Card>(
      'fpga_time_nsec',
      'i64',
      undefined,
      ({ card }) => BigInt64Array.of(card.fpga_time_nsec),
      'Time on the card clock',
      'ns',
    ),
    // In 32 bits it wraps after 4.3 s.
    legendType: 'u32',
  },
  number('n_total_errors', 'u32', ({ card }) => card.totalerrors, 'Number of errors of all kinds'),
  number('n_environment_errors', 'u32', ({ card }) => card.enverrors, 'Number of errors from the sensors'),
  number('n_cti_errors', 'u32', ({ card }) => card.ctierrors, 'Number of errors on the clock and trigger links'),
  number('n_link_errors', 'u32', ({ card }) => card.linkerrors, 'Number of errors on the trigger data links'),
  fixed('n_other_errors', 'u32', 5, ({ card }) => card.othererrors, 'Further error counters'),
  fixed('mb_temps', 'i32', 5, ({ card }) => card.mainboard_temperatures_mC, 'Main board temperatures', 'mC'),
  fixed('mb_voltages', 'i32', 6, ({ card }) => card.mainboard_voltages_mV, 'Main board voltages', 'mV'),
  number('mb_current', 'i32', ({ card }) => card.mainboard_current_mA, 'Main board current', 'mA'),
  number('mb_humidity', 'i32', ({ card }) => card.mainboard_humiditiy_permille, 'Main board humidity', 'o/oo'),
  vector('adc_temps', 'i32', ({ card }) => card.daughterboard_temperatures_mC, 'ADC board temperatures', 'mC'),
  vector('cti_links', 'u32', ({ card }) => card.ctilinks, 'States of the clock and trigger links'),
  vector('link_states', 'u32', ({ card }) => card.linkstates, 'States of the trigger data links'),
]);

const RUN_FLAGS = 'runstartorstop quickstartrun remotecontrolrun heartbeatrecord endsubrunrecord startsubrunrecord';

/** ORCA's own packet for the start and stop of a run, and its heartbeat. */
export const RUN = new RecordKind<Buffer>('run packets', [
  ...RUN_FLAGS.split(' ').map((name, bit) => number(name, 'bool', (packet: Buffer) => (packet[4] >> bit) & 1)),
  number('subrun_number', 'u16', (packet) => packet.readUInt16LE(6)),
  number('run_number', 'i32', (packet) => packet.readInt32LE(8)),
  number('time', 'i32', (packet) => packet.readInt32LE(12)),
]);

const TRACEMAP_AT = 52;
const tracemapEndOf = (packet: Buffer): number => TRACEMAP_AT + 4 * packet.readInt32LE(12);

function tracemapHalves(packet: Buffer, offset: number): Uint16Array {
  const length = packet.readInt32LE(12);
  return Uint16Array.from({ length }, (_, i) => packet.readUInt16LE(TRACEMAP_AT + 4 * i + offset));
}

/** The cards' revisions and ids. The packet's long form has none, and gives zeros. */
function boardsOf(packet: Buffer): [revisions: Uint8Array, ids: BigUint64Array] {
  const cards = Math.min(Math.max(packet.readInt32LE(44), 0), Limits.MaxChannels);
  const start = tracemapEndOf(packet);
  const idsAt = start + 4 * Math.ceil(cards / 4);
  if (packet.length !== idsAt + 8 * cards) return [new Uint8Array(cards), new BigUint64Array(cards)];
  const half = (at: number): bigint => BigInt(packet.readUInt32LE(idsAt + at));
  const ids = BigUint64Array.from({ length: cards }, (_, i) => (half(8 * i) << 32n) | half(8 * i + 4));
  return [packet.subarray(start, start + cards), ids];
}

/** The config packet from before 2025, with its values as they are stored. The reader has checked its length. */
export const LISTENER_CONFIG = new RecordKind<Buffer>('listener configs', [
  packetIdColumn(false),
  number('packet_len', 'u32', (packet) => packet.length / 4),
  number('readout_id', 'u16', (packet) => packet.readUInt16LE(6)),
  number('fcid', 'u16', (packet) => packet.readUInt16LE(4)),
  ...Object.keys(CONFIG_VALUES).map((name, i) =>
    number(name, 'i32', (packet: Buffer) => packet.readInt32LE(8 + 4 * i)),
  ),
  vector('ch_board_id', 'u16', (packet) => tracemapHalves(packet, 2)),
  vector('ch_inputnum', 'u16', (packet) => tracemapHalves(packet, 0)),
  vector('board_rev', 'u8', (packet) => boardsOf(packet)[0]),
  vector('board_uid', 'u64', (packet) => boardsOf(packet)[1]),
]);
