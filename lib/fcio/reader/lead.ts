import type { Block } from '../block';
import { Entry } from '../table';

/** FCIO bytes that the reader has passed without giving them to the user as a record. */
export interface Piece {
  tag: number;
  offset: number;
  bytes: Uint8Array;
}

const MOST_BYTES = 16 * 2 ** 20;
const BYTES_PER_PIECE = 256;

/**
 * The bytes that came right before the current record and were not given to the user: protocol headers, late frames,
 * and the records before the first Config. A writer needs them to reproduce the input byte for byte.
 */
export class Lead {
  private pieces: Piece[] = [];
  private size: number = 0;
  private end: number = -1;

  /** Notes the next entry that is not reported, and keeps its bytes if it is FCIO. */
  pass(block: Block, at: number, isFcio: boolean): void {
    const offset = block.offsetOf(at);
    if (offset !== this.end && this.size > 0) {
      this.pieces = [];
      this.size = 0;
    }
    this.end = offset + block.table[at + Entry.Size];
    if (!isFcio) return;
    this.size += this.end - offset + BYTES_PER_PIECE;
    if (this.size > MOST_BYTES) return;
    this.pieces.push({ tag: block.table[at + Entry.Tag], offset, bytes: new Uint8Array(block.bytesOf(at)) });
  }

  before(offset: number): readonly Piece[] {
    if (offset !== this.end) return [];
    if (this.size > MOST_BYTES) throw new RangeError('more than 16 MiB stood before this record, too much to repeat');
    return this.pieces;
  }
}
