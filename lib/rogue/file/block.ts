import { BlockSupply } from '../../common/blocks';
import { View } from '../../common/buffers';
import { FillStatus } from '../../native/blocks';
import { type NativeRogueReader, RogueEntry, Summary } from '../../native/rogue';
import { BatchHeader, RogueHeader, type BatchedRecord, type RogueRecord } from './headers';

const NO_BYTES = new Uint8Array();
const NO_WORDS = new Uint32Array(2 * Summary.Length);

/** The block of records that a cursor is in, and the table that lists them. */
export class Block {
  /** The size of a record's header in the latest file that gave a record. */
  headerBytes: number = 0;

  private source: { reader: NativeRogueReader; supply: BlockSupply } | undefined = undefined;
  private bytes: Uint8Array = NO_BYTES;
  private memory: ArrayBufferLike = NO_BYTES.buffer;
  private byteOffset: number = 0;
  // Headers are copied out of the table, so one table serves all blocks.
  private words: Uint32Array = NO_WORDS;
  private summary: Float64Array = new Float64Array(NO_WORDS.buffer);
  private at: number = 0;
  private end: number = 0;
  private offsetBefore: number = 0;
  private countBefore: number = 0;

  constructor(private readonly reuse: boolean) {}

  /** From now on the blocks come from `reader`. */
  attach(reader: NativeRogueReader): void {
    this.source = { reader, supply: new BlockSupply(reader, this.reuse) };
  }

  /** Drops all memory, after the reader has been closed. */
  detach(): void {
    this.source = undefined;
    this.show(NO_BYTES);
    this.setTable(NO_WORDS);
  }

  /** Moves to the next block. After `Starved`, await `wait()`. */
  fill(mayWait: boolean): FillStatus {
    const { reader, supply } = this.source as NonNullable<Block['source']>;
    if (this.reuse) supply.recycle(this.bytes);
    this.show(NO_BYTES);
    const status = supply.fill(mayWait);
    if (status === FillStatus.Starved) return status;
    const length = supply.tableBytes / 4;
    if (this.words === NO_WORDS || this.words.length < length) this.setTable(new Uint32Array(2 * length));
    reader.copyTable(this.words);
    if (!supply.bytes) return status;
    this.show(supply.bytes);
    this.at = 2 * Summary.Length;
    this.end = length;
    this.headerBytes = this.summary[Summary.HeaderBytes];
    this.offsetBefore = this.summary[Summary.OffsetBefore] - this.headerBytes;
    this.countBefore = this.summary[Summary.CountBefore];
    return status;
  }

  async wait(signal: AbortSignal | undefined): Promise<void> {
    await this.source?.supply.wait(signal);
  }

  get hasEntry(): boolean {
    return this.at < this.end;
  }

  get isAtConfig(): boolean {
    return this.words[this.at + RogueEntry.Count] === 0;
  }

  /** The data records in the file up to the next entry, that one included. */
  get entryCount(): number {
    return this.countBefore + this.words[this.at + RogueEntry.Count];
  }

  /** Where in the file the block ends. */
  get offset(): number {
    return this.summary[Summary.Offset];
  }

  /** The data records in the file up to the block's end. */
  get count(): number {
    return this.summary[Summary.Count];
  }

  /** During a seek: whether another reader could start where the block ends. */
  get isResumable(): boolean {
    return this.summary[Summary.IsResumable] !== 0;
  }

  takeRecord(): RogueRecord {
    const { words, at } = this;
    this.at = at + RogueEntry.Words;
    return [this.header(at), this.view(words[at + RogueEntry.Start], words[at + RogueEntry.Size])];
  }

  takeSubRecord(): BatchedRecord {
    const { words, at } = this;
    this.at = at + RogueEntry.Words;
    const size = words[at + RogueEntry.PartSize];
    const marks = words[at + RogueEntry.PartMarks];
    const descriptor = new BatchHeader(size, marks & 0xff, (marks >>> 8) & 0xff, (marks >>> 16) & 0xff, marks >>> 24);
    return [this.header(at), descriptor, this.view(words[at + RogueEntry.PartStart], size)];
  }

  private header(at: number): RogueHeader {
    const { words } = this;
    const marks = words[at + RogueEntry.Marks];
    const offset = this.offsetBefore + words[at + RogueEntry.Start];
    return new RogueHeader(words[at + RogueEntry.Size], marks & 0xffff, (marks >>> 16) & 0xff, marks >>> 24, offset);
  }

  private view(start: number, size: number): Buffer {
    if (this.bytes.length === 0) {
      throw new Error("the reader's memory was detached with records unread: transfer a copy, Buffer.from(data)");
    }
    return new View(this.memory, this.byteOffset + start, size);
  }

  private show(bytes: Uint8Array): void {
    this.bytes = bytes;
    this.memory = bytes.buffer;
    this.byteOffset = bytes.byteOffset;
    this.at = this.end = 0;
  }

  private setTable(words: Uint32Array): void {
    this.words = words;
    this.summary = new Float64Array(words.buffer, 0, Summary.Length);
  }
}
