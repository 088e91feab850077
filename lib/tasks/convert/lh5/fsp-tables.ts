// The tables of the software trigger. Nearly all their columns are stored as the record has them.
import { bytesOf } from '../../../common/buffers';
import { Limits } from '../../../fcio/constants';
import * as fsp from '../../../fcio/records/fsp-layout';
import { type FrameLayout, FSP_CONFIG, FSP_EVENT, FSP_STATUS } from '../../../fcio/records/fsp-layout';
import type { FSPRecord } from '../../../fcio/records/fsp-record';
import { bytesOfItem, groupNode, type ItemType, LABEL_BYTES, type LayoutNode, Part } from './layout';
import { type Column, RecordKind, storedNode } from './record-kind';
import { packetIdColumn } from './record-tables';
import type { TableKind } from './routes';
import type { Store, Table } from './store';

export type TriggerRecord = FSPRecord<unknown>;

interface Field {
  name: string;
  /** Its name in the reader's record. */
  path: string;
  type: ItemType;
  isArray: boolean;
  /** Its bytes, which stay valid until the next call. */
  read(record: TriggerRecord): Uint8Array;
}

type Reading = Pick<Field, 'type' | 'isArray' | 'read'>;

function scalarReading(type: ItemType, frame: number, offset: number, storedBytes: number): Reading {
  const value = new Uint8Array(bytesOfItem(type));
  const read = (record: TriggerRecord): Uint8Array => {
    const [bytes, start, size] = [record.memory(), record.frameStart(frame), record.frameSize(frame)];
    value.fill(0);
    for (let i = 0; i < storedBytes && offset + i < size; i++) {
      if (type === 'bool') value[0] |= Number(bytes[start + offset + i] !== 0);
      else value[i] = bytes[start + offset + i];
    }
    return value;
  };
  return { type, isArray: false, read };
}

/** Joins two frames, of seconds and of nanoseconds, into nanoseconds. */
function timeReading(frame: number): Reading {
  const part = (record: TriggerRecord, i: number): bigint =>
    new BigInt64Array(scalarReading('i64', frame + i, 0, 8).read(record).buffer)[0];
  const read = (record: TriggerRecord): Uint8Array =>
    bytesOf(BigInt64Array.of(part(record, 0) * 1_000_000_000n + part(record, 1)));
  return { type: 'i64', isArray: false, read };
}

/** The raw tier keeps seven characters of each label. */
function labelsOf(frame: Uint8Array): Uint8Array {
  const labels = new Uint8Array((frame.length / fsp.LABEL_BYTES) * LABEL_BYTES);
  for (let i = 0; i < labels.length / LABEL_BYTES; i++) {
    const label = frame.subarray(i * fsp.LABEL_BYTES, i * fsp.LABEL_BYTES + LABEL_BYTES);
    labels.set(label.includes(0) ? label.subarray(0, label.indexOf(0)) : label, i * LABEL_BYTES);
  }
  return labels;
}

/** How to read the value at `path`. A group of flags is one 64-bit integer. */
function readingAt(layout: readonly FrameLayout[], path: string): Reading {
  for (const [frame, rule] of layout.entries()) {
    if ('item' in rule) {
      const readFrame = (record: TriggerRecord): Uint8Array =>
        record.memory().subarray(record.frameStart(frame), record.frameStart(frame) + record.frameSize(frame));
      const read = rule.item === 'label' ? (record: TriggerRecord) => labelsOf(readFrame(record)) : readFrame;
      if (rule.path.join('.') === path) return { type: rule.item, isArray: true, read };
      if (rule.count?.join('.') !== path) continue;
      const count = new Int32Array(1);
      const readCount = (record: TriggerRecord): Uint8Array =>
        bytesOf(count.fill(record.frameSize(frame) / bytesOfItem(rule.item)));
      return { type: 'i32', isArray: false, read: readCount };
    }
    const scalar = rule.scalars.find((one) => `${one.path.join('.')}.`.startsWith(`${path}.`));
    if (!scalar) continue;
    const { type, offset } = scalar;
    if (scalar.path.join('.') !== path)
      return type === 'flag' ? scalarReading('i64', frame, offset, 8) : timeReading(frame);
    if (type === 'flag' || type === 'flag32') return scalarReading('bool', frame, offset, type === 'flag' ? 1 : 4);
    return scalarReading(type, frame, offset, bytesOfItem(type));
  }
  throw new Error(`no FSP record has ${path}`);
}

function fieldAt(layout: readonly FrameLayout[], name: string, path: string): Field {
  return { name, path, ...readingAt(layout, path) };
}

/** `names` has `name`, or `name=path` where the record calls it something else. */
function fields(layout: readonly FrameLayout[], prefix: string, parent: string, names: string): Field[] {
  return names.split(/\s+/).map((entry) => {
    const [name, path = name] = entry.split('=');
    return fieldAt(layout, prefix + name, `${parent}.${path}`);
  });
}

const HWM_MAP = fieldAt(FSP_CONFIG, '', 'hwm.tracemap.map');

/** These have a value for each mapped trace. Older files store one even where there is none. */
const PRESCALE_FIELDS = fields(FSP_CONFIG, 'trg_', 'triggerconfig', 'hwm_prescale_ratio hwm_prescale_rate').map(
  (field): Field => ({ ...field, read: (record) => field.read(record).subarray(0, HWM_MAP.read(record).length) }),
);

const CONFIG_FIELDS = [
  ...PRESCALE_FIELDS,
  ...fields(
    FSP_CONFIG,
    'trg_',
    'triggerconfig',
    `hwm_min_multiplicity wps_prescale_ratio wps_prescale_rate wps_sum_threshold
     wps_coincident_sum_threshold wps_ref_flags_hwm wps_ref_flags_ct wps_ref_flags_wps wps_ref_map_idx
     enabled_write_flags_event=enabled_flags.event enabled_write_flags_trigger=enabled_flags.trigger
     pre_trigger_window_nsec=pre_trigger_window post_trigger_window_nsec=post_trigger_window`,
  ),
  ...fields(FSP_CONFIG, 'buffer_', 'buffer', 'max_states window_nsec=buffer_window'),
  ...['hwm', 'ct', 'wps'].flatMap((processor) =>
    fields(FSP_CONFIG, `dsp_${processor}_tracemap_`, `${processor}.tracemap`, 'format indices=map enabled label'),
  ),
  ...fields(FSP_CONFIG, 'dsp_hwm_', 'hwm', 'fpga_energy_threshold_adc'),
  ...fields(FSP_CONFIG, 'dsp_ct_', 'ct', 'thresholds'),
  ...fields(
    FSP_CONFIG,
    'dsp_wps_',
    'wps',
    `apply_gain_scaling sum_window_size sum_window_start_sample sum_window_stop_sample sub_event_sum_threshold gains
     thresholds lowpass shaping_widths dsp_max_margin_front dsp_max_margin_back margin_front=dsp_margin_front
     margin_back=dsp_margin_back start_sample=dsp_start_sample stop_sample=dsp_stop_sample`,
  ),
];

const EVENT_FIELDS = [
  ...fields(FSP_EVENT, 'is_', 'write_flags', 'written=write consecutive=event.consecutive extended=event.extended'),
  ...fields(
    FSP_EVENT,
    'is_',
    'write_flags.trigger',
    'hwm_multiplicity hwm_prescaled wps_sum wps_coincident_sum wps_prescaled ct_multiplicity',
  ),
  ...fields(FSP_EVENT, 'obs_evt_', 'obs.evt', 'nconsecutive'),
  ...fields(FSP_EVENT, 'obs_hwm_', 'obs.hwm', 'hw_multiplicity sw_multiplicity max_value min_value'),
  ...fields(
    FSP_EVENT,
    'obs_wps_',
    'obs.wps',
    'sum_value sum_offset sum_multiplicity max_peak_value=max_single_peak_value max_peak_offset=max_single_peak_offset',
  ),
  ...fields(FSP_EVENT, 'obs_ct_', 'obs.ct', 'multiplicity trace_idx max'),
  ...fields(FSP_EVENT, 'obs_ps_', 'obs.ps', 'hwm_prescaled_trace_idx'),
];

const STATUS_FIELDS = FSP_STATUS.flatMap((rule) => ('scalars' in rule ? rule.scalars : [])).map(({ path }) =>
  fieldAt(FSP_STATUS, path[1], path.join('.')),
);

/** legend-daq2lh5 has no descriptions for the status, so files that are to join its own must have none either. */
function columnsOf(all: readonly Field[], isDescribed: boolean): Column<TriggerRecord>[] {
  const columns = all.map(({ name, path, type, isArray, read }): Column<TriggerRecord> => {
    const attributes = { description: isDescribed ? `The value ${path} of the software trigger` : undefined };
    if (isArray && type !== 'label') return { form: 'vector', name, type, read, attributes };
    return { form: 'fixed', name, type, width: isArray ? Limits.MaxChannels : undefined, read, attributes };
  });
  return [packetIdColumn(isDescribed), ...columns];
}

export const TRIGGER_CONFIG = new RecordKind('FSPConfigs', columnsOf(CONFIG_FIELDS, true));
export const TRIGGER_EVENT = new RecordKind('FSPEvents', columnsOf(EVENT_FIELDS, true), true);
export const TRIGGER_STATUS = new RecordKind('FSPStatuses', columnsOf(STATUS_FIELDS, false));

/** For a plain FCIO file the FSPConfig is a struct, and not a row of a table. Each one is a kind of its own. */
export class TriggerSettings implements TableKind {
  readonly name: string = 'software trigger settings';
  readonly shape: string;
  private readonly values: Uint8Array[];

  /** Without a record, all values are empty. */
  constructor(record?: TriggerRecord) {
    this.values = CONFIG_FIELDS.map(({ read }) => Uint8Array.from(record ? read(record) : []));
    this.shape = this.values.map((bytes) => Buffer.from(bytes).toString('base64')).join();
  }

  createLayout(): ReturnType<TableKind['createLayout']> {
    const parts: Part[] = [];
    const members = CONFIG_FIELDS.map(({ name, type, isArray }, i): [string, LayoutNode] => {
      if (!isArray) return [name, { kind: 'scalar', type, bytes: this.values[i], attributes: {} }];
      return [name, storedNode(parts[parts.push(new Part(bytesOfItem(type))) - 1], 0, type)];
    });
    return { root: groupNode('struct', members), parts };
  }

  /** Fills the struct's arrays, unless equal settings have done so. */
  fill(store: Store, table: Table): void {
    if (table.parts.some(({ records }) => records > 0)) return;
    let part = 0;
    CONFIG_FIELDS.forEach(({ type, isArray }, i) => {
      if (isArray) store.addRecords(table, part++, this.values[i], this.values[i].length / bytesOfItem(type));
    });
  }
}
