import type { PendingFile } from '../pending-file';
import { putAddress } from './format';

const MOST_ENTRIES = 64;
const PREFIX_BYTES = 24;
/** An entry is the first row, the stored size and the address of a chunk, or of the first chunk below a node. */
const VALUES = 3;
/** So many entries of a node wait in memory. With a table for each channel there can be 65,000 indices. */
const HELD_ENTRIES = 8;

/** The node that is being filled on a level. It is used again for the next, so that none becomes garbage. */
interface Node {
  address: number;
  left: number | undefined;
  count: number;
  firstRow: number;
  firstBytes: number;
  held: number[];
  parent: Node | undefined;
}

/** A dataset's version 1 B-tree of chunks. Entries are written a few at a time, so the memory does not grow. */
export class ChunkIndex {
  private leaf: Node | undefined;

  constructor(
    private readonly out: PendingFile,
    private readonly rank: number,
  ) {}

  /** Chunks must come in the order of their rows. */
  add(firstRow: number, bytes: number, address: number): void {
    this.addTo((this.leaf ??= this.createNode()), 0, firstRow, bytes, address);
  }

  /** Takes the row at which a further chunk would start. Returns the root's address, if there are any chunks. */
  finish(endRow: number): number | undefined {
    let root: number | undefined;
    for (let node = this.leaf, level = 0; node; node = node.parent, level++) {
      this.close(node, level, endRow, undefined);
      if (node.parent) this.addTo(node.parent, level + 1, node.firstRow, node.firstBytes, node.address);
      root = node.address;
    }
    this.leaf = undefined;
    return root;
  }

  /** The stored size and the filter mask, and then a place on each axis and within the item. */
  private get keyBytes(): number {
    return 8 + 8 * (this.rank + 1);
  }

  private get entryBytes(): number {
    return this.keyBytes + 8;
  }

  private get nodeBytes(): number {
    return PREFIX_BYTES + MOST_ENTRIES * this.entryBytes + this.keyBytes;
  }

  private createNode(): Node {
    const [address, held] = [this.out.reserve(this.nodeBytes), Array<number>(VALUES * HELD_ENTRIES)];
    return { address, left: undefined, count: 0, firstRow: 0, firstBytes: 0, held, parent: undefined };
  }

  private addTo(node: Node, level: number, firstRow: number, bytes: number, address: number): void {
    if (node.count === MOST_ENTRIES) {
      const right = this.out.reserve(this.nodeBytes);
      this.close(node, level, firstRow, right);
      this.addTo((node.parent ??= this.createNode()), level + 1, node.firstRow, node.firstBytes, node.address);
      [node.left, node.address, node.count] = [node.address, right, 0];
    }
    if (node.count === 0) [node.firstRow, node.firstBytes] = [firstRow, bytes];
    const at = VALUES * (node.count++ % HELD_ENTRIES);
    node.held[at] = firstRow;
    node.held[at + 1] = bytes;
    node.held[at + 2] = address;
    if (node.count % HELD_ENTRIES === 0) this.writeHeld(node, HELD_ENTRIES);
  }

  /** Writes the last `entries` of the node. With `endRow` it writes the closing key too, and zeros to the node's end. */
  private writeHeld({ address, count, held }: Node, entries: number, endRow?: number): void {
    const { keyBytes, entryBytes } = this;
    const start = PREFIX_BYTES + (count - entries) * entryBytes;
    const bytes = Buffer.allocUnsafe(endRow === undefined ? entries * entryBytes : this.nodeBytes - start).fill(0);
    for (let i = 0; i < entries; i++) {
      bytes.writeUInt32LE(held[VALUES * i + 1], i * entryBytes);
      putAddress(bytes, i * entryBytes + 8, held[VALUES * i]);
      putAddress(bytes, i * entryBytes + keyBytes, held[VALUES * i + 2]);
    }
    if (endRow !== undefined) putAddress(bytes, entries * entryBytes + 8, endRow);
    this.out.write(bytes, address + start);
  }

  private close(node: Node, level: number, endRow: number, right: number | undefined): void {
    this.writeHeld(node, node.count % HELD_ENTRIES, endRow);
    const prefix = Buffer.alloc(PREFIX_BYTES);
    prefix.write('TREE\x01');
    prefix[5] = level;
    prefix.writeUInt16LE(node.count, 6);
    putAddress(prefix, 8, node.left);
    putAddress(prefix, 16, right);
    this.out.write(prefix, node.address);
  }
}
