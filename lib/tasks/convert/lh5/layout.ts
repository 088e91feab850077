// A layout describes one kind of table: its groups and arrays, and from where in a record each array takes its items.
// An out_spec's processing changes a layout, and the addon then follows it for every record.
import type { Encoding, Filters, NumberType, Slice, Step } from '../../../native/chunks';
import type { Attributes } from '../hdf5/headers';
import { bytesOfType, paddedTo8 } from '../hdf5/messages';

/** LH5 stores a `bool` as a u8, and a `label` as text of `LABEL_BYTES`. */
export type ItemType = NumberType | 'bool' | 'label';
export const LABEL_BYTES = 7;

export const numberTypeOf = (type: ItemType): NumberType => (type === 'bool' || type === 'label' ? 'u8' : type);
export const bytesOfItem = (type: ItemType): number =>
  type === 'label' ? LABEL_BYTES : bytesOfType(numberTypeOf(type));

/** Some numbers of a slice. */
export function within({ offset, type }: Slice, first: number, count: number): Slice {
  return { offset: offset + first * bytesOfType(type), count, type };
}

/**
 * One series of records of a table, and what is computed from each. The first part of a table has a record for each
 * row. Where rows hold vectors, further parts have a record for each item.
 */
export class Part {
  readonly steps: Step[] = [];
  /** For each counter of wrapped values, the column and the type that it is about. */
  readonly counters: [path: string, type: NumberType][] = [];
  resultBytes: number = 0;

  constructor(readonly recordBytes: number) {}

  /** Adds a step, and returns its output. */
  compute(kind: Step['kind'], input: Slice, type: NumberType, count: number, parameter: number, counter = 0): Slice {
    const output = { offset: this.recordBytes + this.resultBytes, count, type };
    this.resultBytes += paddedTo8(count * bytesOfType(type));
    this.steps.push({ kind, input, output, parameter, counter });
    return output;
  }

  constant(value: number): Slice {
    return this.compute('constant', { offset: 0, count: 0, type: 'u8' }, 'f64', 1, value);
  }

  /** `path` names the column in the warning about values that wrap. */
  cast(input: Slice, type: NumberType, path: string): Slice {
    return input.type === type ? input : this.compute('cast', input, type, input.count, 0, this.counter(path, type));
  }

  counter(path: string, type: NumberType): number {
    return this.counters.push([path, type]) - 1;
  }
}

/** What an out_spec's `hdf5_settings` say about an array. */
export interface Storage extends Partial<Filters> {
  chunks?: number[];
}

export interface ArrayNode {
  kind: 'array';
  part: Part;
  /** It is cast to `type` when it is stored. */
  source: Slice;
  type: ItemType;
  /** The length of each row, if the array has two axes. */
  width?: number;
  /** The narrower type that legend-daq2lh5 gives the array. It is used with an out_spec. */
  legendType?: NumberType;
  storage?: Storage;
  attributes: Attributes;
}

export interface ScalarNode {
  kind: 'scalar';
  type: ItemType;
  bytes: Uint8Array;
  attributes: Attributes;
}

/** In nanoseconds: the time of a waveform's first sample, and that between two samples. */
export interface Timing {
  t0: number;
  dt: number;
}

export interface GroupNode {
  /** `vectors` is a column whose rows differ in length, and `encoded` one that a waveform codec has compressed. */
  kind: 'table' | 'struct' | 'vectors' | 'encoded';
  members: Map<string, LayoutNode>;
  /** Set for a waveform, which is a table of `t0`, `dt` and `values`. */
  timing?: Timing;
  /** Set for the `vectors` inside an `encoded` column. */
  encoding?: Encoding;
  attributes: Attributes;
}

export type LayoutNode = ArrayNode | ScalarNode | GroupNode;

export interface Layout {
  root: GroupNode;
  parts: Part[];
}

export function groupNode(
  kind: GroupNode['kind'],
  members: [string, LayoutNode][],
  attributes: Attributes = {},
): GroupNode {
  return { kind, members: new Map(members), attributes };
}

export function arrayNode(part: Part, source: Slice, type: ItemType, attributes: Attributes = {}): ArrayNode {
  return { kind: 'array', part, source, type, attributes };
}

/** An array with all numbers of `source` in each row. */
export function matrixNode(part: Part, source: Slice, attributes?: Attributes): ArrayNode {
  return { ...arrayNode(part, source, source.type, attributes), width: source.count };
}

/** `ends` has the number of values up to each row's end. */
export function vectorsNode(values: ArrayNode, ends: ArrayNode, attributes?: Attributes): GroupNode {
  const members = Object.entries({ cumulative_length: ends, flattened_data: values });
  return groupNode('vectors', members, attributes);
}

export function waveformNode(values: ArrayNode, timing: Timing): GroupNode {
  const time = (value: number): ArrayNode =>
    arrayNode(values.part, values.part.constant(value), 'f32', { units: 'ns' });
  return { ...groupNode('table', Object.entries({ dt: time(timing.dt), t0: time(timing.t0), values })), timing };
}

/** The node and all below it, each with its path. */
export function* nodesOf(node: LayoutNode, path: string = ''): Generator<[path: string, node: LayoutNode]> {
  yield [path, node];
  if (!('members' in node)) return;
  for (const [name, member] of node.members) yield* nodesOf(member, path ? `${path}/${name}` : name);
}

/** The `datatype` of a group that lists its members. */
export const listingOf = (kind: 'table' | 'struct', names: Iterable<string>): string =>
  `${kind}{${[...names].sort().join()}}`;

/** LH5's attribute `datatype`, which tells a reader how to take the object. */
export function datatypeOf(node: LayoutNode): string {
  switch (node.kind) {
    case 'table':
    case 'struct':
      return listingOf(node.kind, node.members.keys());
    case 'vectors':
      return 'array<1>{array<1>{real}}';
    case 'encoded':
      return 'array_of_encoded_equalsized_arrays<1,1>{real}';
    case 'scalar':
      return 'real';
    case 'array': {
      const item = node.type === 'label' ? 'string' : node.type === 'bool' ? 'bool' : 'real';
      return node.width === undefined ? `array<1>{${item}}` : `array_of_equalsized_arrays<1,1>{${item}}`;
    }
  }
}
