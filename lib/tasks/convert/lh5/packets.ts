import type { Block } from '../../../fcio/block';
import { Entry, Tag } from '../../../fcio/table';

/** Counts the packets of an ORCA file, all streams' and ORCA's own, as the reader passes their starts. */
export class OrcaPackets {
  /** Of the latest packet. The header's is 0. */
  id: number = -1;
  private end: number = 0;

  /** Takes what lies between records. Returns it if it starts a packet. */
  pass(tag: number, block: Block, at: number): Buffer | undefined {
    if (tag === Tag.Lost) this.end = 0;
    const offset = block.offsetOf(at);
    const isStart =
      tag === Tag.OrcaHeader || tag === Tag.OrcaPacketStart || (tag === Tag.Foreign && offset >= this.end);
    if (!isStart || block.table[at + Entry.Size] < 4) return undefined;
    const bytes = block.bytesOf(at);
    const first = bytes.readUInt32LE(0);
    const isWhole = tag === Tag.OrcaHeader || first >>> 31 || bytes.length < 8;
    this.end = offset + (isWhole ? bytes.length : 4 * (first & 0x3ffff || bytes.readUInt32LE(4)));
    this.id++;
    return bytes;
  }
}
