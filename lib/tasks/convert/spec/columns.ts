// How the steps of a proc_spec find the columns of a table.
import type { NumberType } from '../../../native/chunks';
import type { ArrayNode, GroupNode, LayoutNode, Timing } from '../lh5/layout';
import type { SpecValue } from './spec-value';

/** The object at `path`, with the group that holds it and its name there. */
export function findColumn(root: GroupNode, path: string, at: SpecValue): [LayoutNode, GroupNode, string] {
  let found: [LayoutNode, GroupNode, string] = [root, root, ''];
  for (const name of path.split('/').filter(Boolean)) {
    const [group] = found;
    if (!('members' in group)) at.fail(`the table has no '${path}'`);
    const node = group.members.get(name);
    found = [
      node ?? at.fail(`the table has no '${path}'; there are ${[...group.members.keys()].sort().join(', ')}`),
      group,
      name,
    ];
  }
  return found[0] === root ? at.fail('this names no column') : found;
}

export interface Samples {
  values: ArrayNode & { width: number };
  /** Undefined for a plain matrix. */
  timing: Timing | undefined;
}

/** The samples of a waveform, or of a column that has equally many numbers in each row. */
export function samplesOf(node: LayoutNode | undefined): Samples | undefined {
  const isWaveform = node !== undefined && 'members' in node && node.timing !== undefined;
  const values = isWaveform ? node.members.get('values') : node;
  if (values?.kind !== 'array' || values.width === undefined || values.type === 'label') return undefined;
  return { values: values as Samples['values'], timing: isWaveform ? node.timing : undefined };
}

const OTHER_TYPE_NAMES: Partial<Record<string, NumberType>> = {
  ...{ byte: 'i8', ubyte: 'u8', short: 'i16', ushort: 'u16', intc: 'i32', uintc: 'u32', int: 'i64', uint: 'u64' },
  ...{ single: 'f32', double: 'f64', float: 'f64' },
  ...{
    b: 'i8',
    B: 'u8',
    h: 'i16',
    H: 'u16',
    i: 'i32',
    I: 'u32',
    l: 'i64',
    L: 'u64',
    q: 'i64',
    Q: 'u64',
    f: 'f32',
    d: 'f64',
  },
};

/** The type that NumPy calls `name`. */
export function numpyType(name: string, at: SpecValue): NumberType {
  const plain = name.replace(/^(np\.|numpy\.|[<=|])/, '');
  const [, kind, bits] = /^(u|i|f)(?:int|nt|loat)(\d+)$/.exec(plain) ?? [];
  const [, letter, bytes] = /^([uif])(\d)$/.exec(plain) ?? [];
  const type = Object.hasOwn(OTHER_TYPE_NAMES, plain)
    ? OTHER_TYPE_NAMES[plain]
    : kind
      ? kind + bits
      : `${letter}${8 * Number(bytes)}`;
  if (/^([ui](8|16|32|64)|f32|f64)$/.test(type ?? '')) return type as NumberType;
  return at.fail(
    `'${name}' is not a type that daqio writes; it takes int8 to int64, uint8 to uint64, float32 and float64`,
  );
}

/** LH5 lists a table's columns in a text such as `table{a,b}`, so a name must not have those signs. */
export function checkColumnName(name: string, at: SpecValue): string {
  return /^[^{},/\0]+$/.test(name) && name !== '.' ? name : at.fail(`'${name}' cannot be the name of a column`);
}
