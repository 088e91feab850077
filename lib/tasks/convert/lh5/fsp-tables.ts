// The tables of the software trigger. Nearly all their columns are stored as the record has them.
import { bytesOf } from '../../../common/buffers';
import { Limits } from '../../../fcio/constants';
import { type FrameLayout, FSP_CONFIG, FSP_EVENT, FSP_STATUS, LABEL_BYTES } from '../../../fcio/records/fsp-layout';
import type { RecordView } from '../../../fcio/records/record-view';
import { Entry } from '../../../fcio/table';
import type { ChunkStore } from '../hdf5/chunk-store';
import { ITEM_TYPES, Rows, type TypeName } from '../hdf5/dataset';
import type { Lh5Object } from './file';
import { type Column, fixed, PACKET_ID } from './record-tables';

interface Field {
  name: string;
  type: TypeName;
  isArray: boolean;
  /** Its bytes, which last until the next call. */
  read(record: RecordView): Uint8Array;
}

/** Frames that older files lack are empty. */
function frameOf(record: RecordView, index: number): [start: number, size: number] {
  const word = Entry.Details + 2 * index;
  return word < record.word(Entry.Words)
    ? [record.word(Entry.Start) + record.word(word), record.word(word + 1)]
    : [0, 0];
}

function scalarField(name: string, type: TypeName, frame: number, offset: number, storedBytes: number): Field {
  const value = new Uint8Array(ITEM_TYPES[type].bytes);
  const read = (record: RecordView): Uint8Array => {
    const [start, size] = frameOf(record, frame);
    value.fill(0);
    for (let i = 0; i < storedBytes && offset + i < size; i++) {
      const byte = record.block.bytes[start + offset + i];
      if (type === 'bool') value[0] |= Number(byte !== 0);
      else value[i] = byte;
    }
    return value;
  };
  return { name, type, isArray: false, read };
}

/** The raw tier keeps seven characters of each label. */
function labelsOf(frame: Uint8Array): Uint8Array {
  const { bytes } = ITEM_TYPES.label;
  const labels = new Uint8Array((frame.length / LABEL_BYTES) * bytes);
  for (let i = 0; i < labels.length / bytes; i++) {
    const label = frame.subarray(i * LABEL_BYTES, i * LABEL_BYTES + bytes);
    labels.set(label.includes(0) ? label.subarray(0, label.indexOf(0)) : label, i * bytes);
  }
  return labels;
}

/** The value at `path`. A time is joined into nanoseconds, and a group of flags is one 64-bit integer. */
function fieldAt(layout: readonly FrameLayout[], name: string, path: string): Field {
  for (const [frame, rule] of layout.entries()) {
    if ('item' in rule) {
      const readFrame = (record: RecordView): Uint8Array => {
        const [start, size] = frameOf(record, frame);
        return record.block.bytes.subarray(start, start + size);
      };
      const read = rule.item === 'label' ? (record: RecordView) => labelsOf(readFrame(record)) : readFrame;
      if (rule.path.join('.') === path) return { name, type: rule.item, isArray: true, read };
      if (rule.count?.join('.') !== path) continue;
      const count = (record: RecordView): number => frameOf(record, frame)[1] / ITEM_TYPES[rule.item].bytes;
      return { name, type: 'i32', isArray: false, read: (record) => bytesOf(Int32Array.of(count(record))) };
    }
    const scalar = rule.scalars.find((one) => `${one.path.join('.')}.`.startsWith(`${path}.`));
    if (!scalar) continue;
    const { type, offset } = scalar;
    if (scalar.path.join('.') !== path)
      return type === 'flag' ? scalarField(name, 'i64', frame, offset, 8) : timeField(name, frame);
    if (type === 'flag' || type === 'flag32') return scalarField(name, 'bool', frame, offset, type === 'flag' ? 1 : 4);
    return scalarField(name, type, frame, offset, ITEM_TYPES[type].bytes);
  }
  throw new Error(`no FSP record has ${path}`);
}

function timeField(name: string, frame: number): Field {
  const part = (record: RecordView, i: number): bigint =>
    new BigInt64Array(scalarField(name, 'i64', frame + i, 0, 8).read(record).buffer)[0];
  const read = (record: RecordView): Uint8Array =>
    bytesOf(BigInt64Array.of(part(record, 0) * 1_000_000_000n + part(record, 1)));
  return { name, type: 'i64', isArray: false, read };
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

function pushItems(data: Rows, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length; at += data.type.bytes) data.push(bytes, at);
}

function columnOf({ name, type, isArray, read }: Field): Column<RecordView> {
  if (!isArray) return fixed(name, type, undefined, read);
  if (type === 'label') {
    const bytes = Limits.MaxChannels * ITEM_TYPES.label.bytes;
    return fixed(name, type, Limits.MaxChannels, (record) => Buffer.concat([read(record)], bytes));
  }
  return (table) => {
    const { values, ends } = table.vectors(name, Rows, type);
    return (record) => {
      pushItems(values, read(record));
      ends.push(values.rows);
    };
  };
}

export const FSP_CONFIG_COLUMNS: readonly Column<RecordView>[] = [PACKET_ID, ...CONFIG_FIELDS.map(columnOf)];
export const FSP_EVENT_COLUMNS: readonly Column<RecordView>[] = [PACKET_ID, ...EVENT_FIELDS.map(columnOf)];
export const FSP_STATUS_COLUMNS: readonly Column<RecordView>[] = [PACKET_ID, ...STATUS_FIELDS.map(columnOf)];

/** For an FCIO file the FSPConfig is a struct, and not a row of a table. */
export function fspConfigStruct(store: ChunkStore, record: RecordView): Lh5Object {
  const objectOf = ({ type, isArray, read }: Field): Lh5Object => {
    if (!isArray) return { kind: 'scalar', type, bytes: read(record).slice() };
    const data = new Rows(store, type, Limits.MaxChannels);
    pushItems(data, read(record));
    return { kind: 'array', data };
  };
  return { kind: 'struct', members: new Map(CONFIG_FIELDS.map((field) => [field.name, objectOf(field)])) };
}
