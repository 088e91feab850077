import type { PendingFile } from '../pending-file';
import { putAddress } from './format';

const MOST_ENTRIES = 64;
const PREFIX_BYTES = 24;
/** An entry is the first row, the stored size and the address of a chunk, or of the first chunk below a node. */
const VALUES = 3;

interface Node {
  /** The first node of a level gets it only when it is written. */
  address?: number;
  left: number | undefined;
  entries: number[];
}

/** A dataset's version 1 B-tree of chunks. Each node is written once it is full, so the memory does not grow. */
export class ChunkIndex {
  /** The node that is being filled on each level, from the leaves up. */
  private readonly open: Node[] = [];

  constructor(
    private readonly out: PendingFile,
    private readonly rank: number,
  ) {}

  /** Chunks must come in the order of their rows. */
  add(firstRow: number, bytes: number, address: number, level: number = 0): void {
    const node = (this.open[level] ??= { left: undefined, entries: [] });
    if (node.entries.length === VALUES * MOST_ENTRIES) {
      const left = (node.address ??= this.out.reserve(this.nodeBytes));
      this.open[level] = { address: this.out.reserve(this.nodeBytes), left, entries: [] };
      this.write(node, level, firstRow, this.open[level].address);
      this.add(node.entries[0], node.entries[1], left, level + 1);
    }
    this.open[level].entries.push(firstRow, bytes, address);
  }

  /** Takes the row at which a further chunk would start. Returns the root's address, if there are any chunks. */
  finish(endRow: number): number | undefined {
    for (let level = 0; level < this.open.length; level++) {
      const node = this.open[level];
      node.address ??= this.out.reserve(this.nodeBytes);
      this.write(node, level, endRow, undefined);
      if (level + 1 < this.open.length) this.add(node.entries[0], node.entries[1], node.address, level + 1);
    }
    return this.open.splice(0).at(-1)?.address;
  }

  /** The stored size and the filter mask, and then a place on each axis and within the item. */
  private get keyBytes(): number {
    return 8 + 8 * (this.rank + 1);
  }

  private get nodeBytes(): number {
    return PREFIX_BYTES + MOST_ENTRIES * (this.keyBytes + 8) + this.keyBytes;
  }

  private write({ address, left, entries }: Node, level: number, endRow: number, right: number | undefined): void {
    const bytes = Buffer.alloc(this.nodeBytes);
    bytes.write('TREE\x01');
    bytes[5] = level;
    bytes.writeUInt16LE(entries.length / VALUES, 6);
    putAddress(bytes, 8, left);
    putAddress(bytes, 16, right);
    let at = PREFIX_BYTES;
    for (let i = 0; i < entries.length; i += VALUES, at += this.keyBytes + 8) {
      bytes.writeUInt32LE(entries[i + 1], at);
      putAddress(bytes, at + 8, entries[i]);
      putAddress(bytes, at + this.keyBytes, entries[i + 2]);
    }
    putAddress(bytes, at + 8, endRow);
    this.out.write(bytes, address as number);
  }
}
