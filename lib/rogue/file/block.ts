import { markAsUntransferable } from 'node:worker_threads';
import { View } from '../../common/buffers';
import { ListStatus, type NativeRogueReader } from '../../native/rogue';
import { BatchHeader, RogueHeader, type BatchedRecord, type RogueRecord } from './headers';

// The table is a Summary (native/addon/rogue_reader.cc) in doubles, and then Entries (native/rogue/lister.h) in words.
const [OFFSET_BEFORE, COUNT_BEFORE, OFFSET, COUNT, LENGTH, WANTED_BYTES, WANTED_ENTRIES, HAS_DAMAGE] = Array(8).keys();
const SUMMARY_WORDS = 16;
const ENTRY_WORDS = 7;
const HEADER_BYTES = 8;
const USUAL_ENTRIES = 4096;

/** Reused memory that native code fills with records, and the table that lists them. */
export class Block {
  private memory: ArrayBuffer = new ArrayBuffer(0);
  private bytes: Uint8Array = new Uint8Array(this.memory);
  private words: Uint32Array = new Uint32Array(SUMMARY_WORDS + ENTRY_WORDS + 1);
  private summary: Float64Array = new Float64Array(this.words.buffer, 0, SUMMARY_WORDS / 2);
  private at: number = 0;
  private end: number = 0;
  private offsetBefore: number = 0;
  private countBefore: number = 0;

  /** Never gives `wantsRoom`. */
  fill(reader: NativeRogueReader, mayRead: boolean): ListStatus {
    this.at = this.end = 0;
    let status: ListStatus;
    while ((status = reader.list(this.bytes, this.words, mayRead)) === ListStatus.wantsRoom) this.grow();
    this.at = SUMMARY_WORDS;
    this.end = SUMMARY_WORDS + this.summary[LENGTH] * ENTRY_WORDS;
    this.offsetBefore = this.summary[OFFSET_BEFORE] - HEADER_BYTES;
    this.countBefore = this.summary[COUNT_BEFORE];
    return status;
  }

  get hasEntry(): boolean {
    return this.at < this.end;
  }

  get isAtConfig(): boolean {
    return this.words[this.at + 3] === 0;
  }

  /** The data records in the file up to the next entry, that one included. */
  get entryCount(): number {
    return this.countBefore + this.words[this.at + 3];
  }

  /** Where the reader stands, after all the entries. */
  get offset(): number {
    return this.summary[OFFSET];
  }

  get count(): number {
    return this.summary[COUNT];
  }

  get hasDamage(): boolean {
    return this.summary[HAS_DAMAGE] !== 0;
  }

  takeRecord(): RogueRecord {
    const { words, at } = this;
    this.at = at + ENTRY_WORDS;
    return [this.header(at), this.view(words[at + 2], words[at])];
  }

  takeSubRecord(): BatchedRecord {
    const { words, at } = this;
    this.at = at + ENTRY_WORDS;
    const size = words[at + 5];
    const rest = words[at + 6];
    const descriptor = new BatchHeader(size, rest & 0xff, (rest >>> 8) & 0xff, (rest >>> 16) & 0xff, rest >>> 24);
    return [this.header(at), descriptor, this.view(words[at + 4], size)];
  }

  private header(at: number): RogueHeader {
    const { words } = this;
    const rest = words[at + 1];
    const offset = this.offsetBefore + words[at + 2];
    return new RogueHeader(words[at], rest & 0xffff, (rest >>> 16) & 0xff, rest >>> 24, offset);
  }

  private view(start: number, size: number): Buffer {
    if (this.bytes.length === 0) {
      throw new Error("the reader's memory was detached with records unread: transfer a copy, Buffer.from(data)");
    }
    return new View(this.memory, start, size);
  }

  private grow(): void {
    const wantedBytes = this.summary[WANTED_BYTES];
    if (wantedBytes > this.bytes.length) {
      // Some slack, for records that grow little by little.
      this.memory = new ArrayBuffer(Math.max(wantedBytes, Math.min(Math.ceil(this.bytes.length * 1.25), 2 ** 30)));
      markAsUntransferable(this.memory);
      this.bytes = new Uint8Array(this.memory);
    }
    const entries = Math.max(this.summary[WANTED_ENTRIES], Math.min(this.bytes.length >> 5, USUAL_ENTRIES));
    if (SUMMARY_WORDS + entries * ENTRY_WORDS <= this.words.length) return;
    this.words = new Uint32Array(SUMMARY_WORDS + entries * ENTRY_WORDS);
    this.summary = new Float64Array(this.words.buffer, 0, SUMMARY_WORDS / 2);
  }
}
