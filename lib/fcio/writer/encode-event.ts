import { checkInteger, misuse } from '../../common/arguments';
import { Limits } from '../constants';
import { Matrix } from '../matrix';
import type { Config } from '../records/config';
import { Event, HEADER_VALUES } from '../records/event';
import { countingTo, PER_CARD_TYPE } from '../records/event-base';
import { RecEvent } from '../records/rec-event';
import { gettersOf } from '../records/record-view';
import { Tag } from '../table';
import { checkFields, checkInt32, checkLength, checkNumber, toFloat32s, toInt32s, toUint16s } from './checks';
import type { Encoder } from './encoder';
import type { EventValues, HeadValues, Numbers, RecEventValues, Rows } from './values';

export type EventTag = Tag.Event | Tag.SparseEvent | Tag.EventHeader;

const HEAD_FIELDS = ['type', 'pulser', 'timeoffset', 'timestamp', 'deadregion', 'eventnumber', 'fpga_time_nsec'];
const EVENT_FIELDS = [...HEAD_FIELDS, 'trace_list', 'trace', 'theader', 'trace_buffer'];
const REC_EVENT_FIELDS = [...HEAD_FIELDS, 'channel_pulses', 'flags', 'amplitudes', 'times'];
const MAX_TICKS = 249_999_999;
const NO_OFFSET = new Int32Array(10);
const NO_DEAD_WINDOW = Int32Array.of(0, 0, 0, 0, MAX_TICKS);
const NO_HEADER = new Uint16Array(HEADER_VALUES);

const timeArray = (name: string, values: Numbers): Int32Array => toInt32s(name, checkLength(name, values, 0, 10));

function timestampOf({ timestamp, eventnumber, fpga_time_nsec: time = 0n }: HeadValues): Int32Array {
  if (timestamp !== undefined) {
    const stamp = timeArray('timestamp', timestamp);
    if (eventnumber === undefined || eventnumber === (stamp[0] ?? 0)) return stamp;
    throw misuse('eventnumber', `left out or the ${stamp[0]} of timestamp[0]`, eventnumber, RangeError);
  }
  if (typeof time !== 'bigint') throw misuse('fpga_time_nsec', 'a bigint', time);
  if (time < 0n || time % 4n !== 0n || time >= 2n ** 31n * 1_000_000_000n) {
    throw misuse('fpga_time_nsec', 'a multiple of 4 from 0 to 2^31 seconds', time, RangeError);
  }
  const [pps, ticks] = [Number(time / 1_000_000_000n), Number(time % 1_000_000_000n) / 4];
  return Int32Array.of(checkInt32('eventnumber', eventnumber ?? 0), pps, ticks, MAX_TICKS, 0);
}

/** Writes the four frames that start the record, and returns the deadregion, whose place varies. */
function encodeHead(out: Encoder, tag: number, values: HeadValues, config: Config): Int32Array {
  const type = checkInt32('type', values.type ?? 1);
  const deadregion = timeArray('deadregion', values.deadregion ?? NO_DEAD_WINDOW);
  if (type === PER_CARD_TYPE && tag !== Tag.Event && deadregion.length >= 7) {
    checkInteger('deadregion[5]', deadregion[5], 0, config.tracemap.length);
    checkInteger('deadregion[6]', deadregion[6], 0, config.tracemap.length - deadregion[5]);
  }
  out.tag(tag);
  out.int(type);
  out.float(checkNumber('pulser', values.pulser ?? 0));
  out.frame(timeArray('timeoffset', values.timeoffset ?? NO_OFFSET));
  out.frame(timestampOf(values));
  return deadregion;
}

function traceListOf(tag: EventTag, values: EventValues, traces: number): Uint16Array {
  if (values.trace_list === undefined) return countingTo(traces);
  const fewest = tag === Tag.Event ? traces : 0;
  const list = toUint16s('trace_list', checkLength('trace_list', values.trace_list, fewest, traces));
  list.forEach((trace, i) => {
    if (tag === Tag.Event && trace !== i) throw misuse(`an Event's trace_list[${i}]`, String(i), trace, RangeError);
    if (trace >= traces) checkInteger(`trace_list[${i}]`, trace, 0, traces - 1);
  });
  return list;
}

type RowSource = (index: number) => Uint16Array;

function rowsOf(name: string, rows: Rows | undefined, count: number, columns: number): RowSource {
  if (rows instanceof Matrix) {
    if (rows.shape[0] === count && rows.shape[1] === columns) return (i) => rows.row(i);
    throw misuse(`${name}.shape`, `[ ${count}, ${columns} ]`, rows.shape, RangeError);
  }
  const list = checkLength(name, rows, count) as unknown as Numbers[];
  return (i) => toUint16s(`${name}[${i}]`, checkLength(`${name}[${i}]`, list[i], columns));
}

/** The baseline and energy of the list's `i`th trace, and its samples. */
function rowSources(tag: EventTag, values: EventValues, list: Uint16Array, config: Config): [RowSource, RowSource] {
  const { trace, theader } = values;
  if (trace === undefined && theader === undefined && values.trace_buffer !== undefined) {
    const all = rowsOf(
      'trace_buffer',
      values.trace_buffer,
      config.tracemap.length,
      HEADER_VALUES + config.eventsamples,
    );
    return [(i) => all(list[i]).subarray(0, HEADER_VALUES), (i) => all(list[i]).subarray(HEADER_VALUES)];
  }
  const headers = theader === undefined ? () => NO_HEADER : rowsOf('theader', theader, list.length, HEADER_VALUES);
  return [headers, tag === Tag.EventHeader ? headers : rowsOf('trace', trace, list.length, config.eventsamples)];
}

export function encodeEvent(out: Encoder, tag: EventTag, values: EventValues, config: Config): void {
  if (!(values instanceof Event)) {
    const hasSources = (): boolean => Boolean(values.timestamp && (values.theader ?? values.trace_buffer));
    checkFields('event', values, EVENT_FIELDS, () => (hasSources() ? gettersOf(Event.prototype) : []));
  }
  const list = traceListOf(tag, values, config.tracemap.length);
  const [headerOf, samplesOf] = rowSources(tag, values, list, config);
  const rowBytes = 2 * (HEADER_VALUES + (tag === Tag.EventHeader ? 0 : config.eventsamples));
  const deadregion = encodeHead(out, tag, values, config);
  if (tag !== Tag.Event) out.frame(deadregion);
  if (tag === Tag.SparseEvent) out.int(list.length);
  if (tag !== Tag.Event) out.frame(list);
  if (tag !== Tag.SparseEvent) out.word(list.length * rowBytes);
  for (let i = 0; i < list.length; i++) {
    if (tag === Tag.SparseEvent) out.word(rowBytes);
    out.raw(headerOf(i));
    if (tag !== Tag.EventHeader) out.raw(samplesOf(i));
  }
  if (tag === Tag.Event) out.frame(deadregion);
}

export function encodeRecEvent(out: Encoder, values: RecEventValues, config: Config): void {
  if (!(values instanceof RecEvent)) {
    checkFields('recevent', values, REC_EVENT_FIELDS, () => (values.timestamp ? gettersOf(RecEvent.prototype) : []));
  }
  const counts = toInt32s('channel_pulses', checkLength('channel_pulses', values.channel_pulses, config.adcs));
  const sum = counts.reduce((soFar, count, i) => soFar + checkInteger(`channel_pulses[${i}]`, count), 0);
  const total = checkInteger('the sum of channel_pulses', sum, 0, Limits.MaxPulses);
  const pulses = (name: 'flags' | 'amplitudes' | 'times'): Numbers =>
    checkLength(name, values[name] ?? new Uint8Array(total), total);
  out.frame(encodeHead(out, Tag.RecEvent, values, config));
  out.int(total);
  out.frame(counts);
  out.frame(toInt32s('flags', pulses('flags')));
  out.frame(toFloat32s('amplitudes', pulses('amplitudes')));
  out.frame(toFloat32s('times', pulses('times')));
}
