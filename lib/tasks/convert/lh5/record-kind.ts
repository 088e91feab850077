// The tables of all records but events. Each is a list of columns, which know how to read their value from a record.
import { bytesOf } from '../../../common/buffers';
import type { NumberType } from '../../../native/chunks';
import type { Attributes } from '../hdf5/headers';
import { bytesOfType, paddedTo8 } from '../hdf5/messages';
import {
  type ArrayNode,
  arrayNode,
  bytesOfItem,
  groupNode,
  type ItemType,
  type Layout,
  type LayoutNode,
  numberTypeOf,
  Part,
  vectorsNode,
} from './layout';
import type { TableKind } from './routes';
import type { Store, Table } from './store';

/** A `number` is converted to the column's type. The other forms give items of that type, `fixed` always as many. */
export type Column<Record> = { name: string; type: ItemType; attributes: Attributes; legendType?: NumberType } & (
  | { form: 'number'; read(record: Record, packetId: number): number }
  | { form: 'fixed'; width: number | undefined; read(record: Record): ArrayBufferView }
  | { form: 'vector'; read(record: Record): ArrayBufferView }
);

/** An array that takes the items as they stand in the record. */
export function storedNode(
  part: Part,
  offset: number,
  type: ItemType,
  width?: number,
  attributes?: Attributes,
): ArrayNode {
  const count = ((width ?? 1) * bytesOfItem(type)) / bytesOfType(numberTypeOf(type));
  return { ...arrayNode(part, { offset, count, type: numberTypeOf(type) }, type, attributes), width };
}

export class RecordKind<Record> implements TableKind {
  readonly shape: string = '';
  /** Where each column stands in a row. A vector has the running total of its items there. */
  private readonly offsets: number[] = [];
  private readonly row: Buffer;

  /** `isFrequent` is for records that come with every event. */
  constructor(
    readonly name: string,
    private readonly columns: readonly Column<Record>[],
    readonly isFrequent: boolean = false,
  ) {
    let end = 0;
    for (const column of columns) {
      this.offsets.push(end);
      end += column.form === 'fixed' ? paddedTo8(bytesOfItem(column.type) * (column.width ?? 1)) : 8;
    }
    this.row = Buffer.alloc(end);
  }

  createLayout(): Layout {
    const parts = [new Part(this.row.length)];
    const nodeOf = (column: Column<Record>, offset: number): LayoutNode => {
      const { type, attributes, legendType } = column;
      const double = { offset, count: 1, type: 'f64' } as const;
      if (column.form === 'number') return arrayNode(parts[0], double, type, attributes);
      if (column.form === 'fixed')
        return { ...storedNode(parts[0], offset, type, column.width, attributes), legendType };
      const items = new Part(bytesOfItem(type));
      parts.push(items);
      return vectorsNode(storedNode(items, 0, type), arrayNode(parts[0], double, 'i64'), attributes);
    };
    const members = this.columns.map((column, i): [string, LayoutNode] => [
      column.name,
      nodeOf(column, this.offsets[i]),
    ]);
    return { root: groupNode('table', members), parts };
  }

  add(store: Store, table: Table, record: Record, packetId: number): void {
    const { row, columns, offsets } = this;
    for (let i = 0, part = 1; i < columns.length; i++) {
      const column = columns[i];
      if (column.form === 'number') {
        row.writeDoubleLE(column.read(record, packetId), offsets[i]);
      } else if (column.form === 'fixed') {
        const bytes = bytesOf(column.read(record));
        const end = offsets[i + 1] ?? row.length;
        row.fill(0, offsets[i], end).set(bytes.subarray(0, end - offsets[i]), offsets[i]);
      } else {
        const items = column.read(record);
        store.addRecords(table, part, items, Math.floor(items.byteLength / bytesOfItem(column.type)));
        row.writeDoubleLE(table.parts[part++].records, offsets[i]);
      }
    }
    store.addRecords(table, 0, row, 1);
  }
}
