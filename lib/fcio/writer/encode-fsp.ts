import { checkInteger, misuse } from '../../common/arguments';
import { Limits } from '../constants';
import { FSPEvent } from '../records/fsp-event';
import {
  FSP_CONFIG,
  FSP_EVENT,
  FSP_STATUS,
  type FrameLayout,
  type ItemType,
  LABEL_BYTES,
  type Path,
  type ScalarType,
} from '../records/fsp-layout';
import { gettersOf } from '../records/record-view';
import { Tag } from '../table';
import { checkFields, checkInt32, checkLength, checkNumber, toFloat32s, toInt32s, toUint16s, UINT16 } from './checks';
import type { Encoder } from './encoder';
import type { FSPConfigValues, FSPEventValues, FSPStatusValues, Numbers } from './values';

type Tree = Record<string, unknown>;

/** The names that each object in a record may have. */
type Names = Map<string, Names>;

function checkFlag(name: string, value: unknown): number {
  if (typeof value === 'boolean' || value === 0 || value === 1) return Number(value);
  throw misuse(name, 'true or false', value);
}

const WRITE_SCALAR: Record<ScalarType, (frame: Buffer, offset: number, name: string, value: unknown) => void> = {
  flag: (frame, offset, name, value) => frame.writeUInt8(checkFlag(name, value), offset),
  flag32: (frame, offset, name, value) => frame.writeUInt32LE(checkFlag(name, value), offset),
  u16: (frame, offset, name, value) => frame.writeUInt16LE(checkInteger(name, value, ...UINT16), offset),
  i32: (frame, offset, name, value) => frame.writeInt32LE(checkInt32(name, value), offset),
  f32: (frame, offset, name, value) => frame.writeFloatLE(checkNumber(name, value), offset),
  i64: (frame, offset, name, value) =>
    frame.writeBigInt64LE(BigInt(checkInteger(name, value, Number.MIN_SAFE_INTEGER)), offset),
  f64: (frame, offset, name, value) => frame.writeDoubleLE(checkNumber(name, value), offset),
};

function toLabels(name: string, labels: ArrayLike<unknown>): Buffer {
  const bytes = Buffer.alloc(labels.length * LABEL_BYTES);
  Array.from(labels).forEach((label, i) => {
    if (typeof label !== 'string' || Buffer.byteLength(label) > LABEL_BYTES || label.includes('\0')) {
      throw misuse(`${name}[${i}]`, `a string of up to ${LABEL_BYTES} bytes`, label);
    }
    bytes.write(label, i * LABEL_BYTES);
  });
  return bytes;
}

const TO_ARRAY: Record<ItemType, (name: string, values: Numbers) => ArrayBufferView> = {
  u16: toUint16s,
  i32: toInt32s,
  f32: toFloat32s,
  label: toLabels,
};

function namesOf(layout: readonly FrameLayout[]): Names {
  const root: Names = new Map();
  const paths = layout.flatMap((rule) =>
    'scalars' in rule ? rule.scalars.map((s) => s.path) : [rule.path, rule.count],
  );
  for (const path of paths) {
    path?.reduce((names, name) => names.get(name) ?? (names.set(name, new Map()).get(name) as Names), root);
  }
  return root;
}

function checkNames(name: string, values: unknown, names: Names, derived?: () => string[]): void {
  checkFields(name, values as Tree, [...names.keys()], derived);
  for (const [key, inner] of names) {
    const value = (values as Tree)[key];
    if (inner.size > 0 && value !== undefined) checkNames(`${name}.${key}`, value, inner);
  }
}

function valueAt(values: unknown, path: Path): unknown {
  return path.reduce((tree, name) => (tree as Tree | undefined)?.[name], values);
}

function encodeFrames(out: Encoder, tag: Tag, layout: readonly FrameLayout[], values: unknown): void {
  const counts = new Map<string, number>();
  out.tag(tag);
  for (const rule of layout) {
    if ('scalars' in rule) {
      out.word(rule.size);
      const frame = out.zeros(rule.size);
      for (const { path, type, offset } of rule.scalars) {
        WRITE_SCALAR[type](frame, offset, path.join('.'), valueAt(values, path) ?? 0);
      }
      continue;
    }
    const name = rule.path.join('.');
    const countName = (rule.count ?? rule.path).join('.');
    const stated = counts.get(countName) ?? (rule.count && valueAt(values, rule.count));
    const count = stated === undefined ? undefined : checkInteger(countName, stated, 0, Limits.MaxChannels);
    const items = checkLength(name, valueAt(values, rule.path) ?? [], count ?? 0, count ?? Limits.MaxChannels);
    counts.set(countName, items.length);
    out.frame(TO_ARRAY[rule.item](name, items));
  }
}

const [CONFIG_NAMES, EVENT_NAMES, STATUS_NAMES] = [FSP_CONFIG, FSP_EVENT, FSP_STATUS].map(namesOf);

export function encodeFSPConfig(out: Encoder, values: FSPConfigValues): void {
  checkNames('config', values, CONFIG_NAMES);
  encodeFrames(out, Tag.FSPConfig, FSP_CONFIG, values);
}

export function encodeFSPEvent(out: Encoder, values: FSPEventValues): void {
  checkNames('event', values, EVENT_NAMES, () =>
    values.obs && values.write_flags ? gettersOf(FSPEvent.prototype) : [],
  );
  encodeFrames(out, Tag.FSPEvent, FSP_EVENT, values);
}

export function encodeFSPStatus(out: Encoder, values: FSPStatusValues): void {
  checkNames('status', values, STATUS_NAMES.get('stats') as Names, () => ('runtime' in values ? ['stats'] : []));
  encodeFrames(out, Tag.FSPStatus, FSP_STATUS, { stats: values });
}
