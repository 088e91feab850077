import { UsageError } from '../../../common/arguments';
import type { PendingFile } from '../../../io/pending-file';
import { ChunkedHeader, type Datatype, GroupHeader } from '../hdf5/headers';
import { fixedTextDatatype, numberDatatype } from '../hdf5/messages';
import { Hdf5Writer } from '../hdf5/writer';
import {
  type ArrayNode,
  bytesOfItem,
  datatypeOf,
  type GroupNode,
  type ItemType,
  type LayoutNode,
  listingOf,
  numberTypeOf,
} from './layout';
import type { StoredArray } from './recipes';
import type { Table } from './store';
import type { Turns } from '../turns';

/** A plain group, a table, or a text. */
type Member = Members | Table | string;
type Members = Map<string, Member>;

function hdf5TypeOf(type: ItemType): Datatype {
  const bytes = bytesOfItem(type);
  return { description: type === 'label' ? fixedTextDatatype(bytes) : numberDatatype(numberTypeOf(type)), bytes };
}

const attributesOf = (node: LayoutNode): LayoutNode['attributes'] => ({
  ...node.attributes,
  datatype: datatypeOf(node),
});

/** Writes the objects of one file, once their chunks are stored. Each method returns the address of its object. */
class ObjectWriter {
  private readonly groupHeaders: Map<GroupNode, GroupHeader> = new Map();
  /** By the array and the rows of its chunks. */
  private readonly arrayHeaders: Map<ArrayNode, Map<number, ChunkedHeader>> = new Map();

  constructor(
    private readonly out: Hdf5Writer,
    private readonly datasets: Float64Array,
    private readonly turns: Turns,
  ) {}

  async addGroup(members: Members): Promise<number> {
    const addresses: number[] = [];
    for (const member of members.values()) {
      if (member instanceof Map) addresses.push(await this.addGroup(member));
      else if (typeof member === 'string') addresses.push(this.out.addText(member, { datatype: 'string' }));
      else addresses.push(this.addNode(member.layout.root, member));
      if (this.turns.isDue()) await this.turns.yield();
    }
    const names = [...members.keys()];
    return this.out.add(new GroupHeader(names, { datatype: listingOf('struct', names) }).with(addresses));
  }

  private addNode(node: LayoutNode, table: Table): number {
    if (node.kind === 'array') return this.addArray(node, table);
    if (node.kind === 'scalar') return this.out.addScalar(hdf5TypeOf(node.type), node.bytes, attributesOf(node));
    const addresses = Array.from(node.members.values(), (member) => this.addNode(member, table));
    const header = this.groupHeaders.get(node) ?? new GroupHeader([...node.members.keys()], attributesOf(node));
    this.groupHeaders.set(node, header);
    return this.out.add(header.with(addresses));
  }

  private addArray(node: ArrayNode, { layout, parts }: Table): number {
    const { part, position, column } = layout.arrays.get(node) as StoredArray;
    const at = 3 * (parts[part].firstDataset + position);
    const [rows, chunkRows, index] = [this.datasets[at], this.datasets[at + 1], this.datasets[at + 2]];
    const headers = this.arrayHeaders.get(node) ?? new Map<number, ChunkedHeader>();
    let header = headers.get(chunkRows);
    if (!header) {
      const chunk = node.width === undefined ? [chunkRows] : [chunkRows, column.chunkWidth];
      header = new ChunkedHeader(hdf5TypeOf(node.type), node.width, chunk, column, attributesOf(node));
      this.arrayHeaders.set(node, headers.set(chunkRows, header));
    }
    return this.out.add(header.with(rows, index));
  }
}

/** The tree of objects in one LH5 file. */
export class Lh5File {
  private readonly root: Members = new Map();

  /** `id` is the file's number in the store. */
  constructor(
    readonly file: PendingFile,
    readonly id: number,
  ) {}

  /** Adds the object at `path`, or with `_1`, `_2` and so on after it if that is taken. Returns where it is. */
  add(path: string, object: Table | string): string {
    const names = path.split('/');
    const last = names.pop() as string;
    let members = this.root;
    for (const name of names) {
      const group = members.get(name) ?? new Map<string, Member>();
      if (!(group instanceof Map)) throw new UsageError(`${this.file.path}: ${path} would lie inside another table`);
      members.set(name, group);
      members = group;
    }
    if (members.get(last) instanceof Map) {
      throw new UsageError(`${this.file.path}: ${path} would be both a table and a group of other tables`);
    }
    let suffix = '';
    for (let n = 1; members.has(last + suffix); n++) suffix = `_${n}`;
    members.set(last + suffix, object);
    return path + suffix;
  }

  /** Takes what the addon reports about the stored chunks. */
  async finish(datasets: Float64Array, chunksEnd: number, turns: Turns): Promise<void> {
    const out = new Hdf5Writer(this.file, chunksEnd);
    out.finish(await new ObjectWriter(out, datasets, turns).addGroup(this.root));
  }
}
