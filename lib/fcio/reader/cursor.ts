import type { DamageLog } from '../../common/damage';
import { FillStatus } from '../../native/blocks';
import type { DescribedRecord } from '../../native/fcio';
import { Block } from '../block';
import { Entry, Header } from '../table';
import { isEvent, Tag } from '../tag';
import { type Feed, MemoryFeed } from './feed';
import { Lead } from './lead';
import type { OrcaHeader } from './orca-header';
import { StreamState } from './stream-state';

// With `reuse`, a block that holds a stream's latest event is not recycled, so that the event needs no copy. With more
// streams than this, the latest events are copied out of the oldest block.
const MOST_BLOCKS_IN_USE = 3;

/** Called for each entry that is not a record of the selected stream. `block` is valid only during the call. */
export type PassListener = (tag: number, block: Block, at: number) => void;

/** Steps through the entries of the blocks that a feed fills, and keeps each stream's latest records. It never waits. */
export class Cursor {
  /** The tag of the current record, or 0 if there is none. */
  tag: number = 0;
  /** The position of the current entry in the block's table, or 0 before the block's first entry. */
  at: number = 0;
  block: Block = Block.EMPTY;
  stream: StreamState = new StreamState(0);
  /** The number of events so far, including the current record. */
  events: number = 0;
  /** The latest ORCA header. A file that was joined from several has more than one. */
  orcaHeader: { offset: number; packet: Uint8Array; parsed?: OrcaHeader } | undefined;
  onPass: PassListener | undefined;
  /** Whether `step` also returns the negative tags of what lies between records. */
  stopsBetweenRecords: boolean = false;
  /** The streams of an ORCA file that were passed over before the first Config. */
  readonly foreignStreams: Set<number> = new Set();
  readonly lead: Lead = new Lead();

  private next: number = 0;
  private end: number = 0;
  private repeated: number = 0;
  private offset: number = 0;
  private skipped: number = 0;
  private readonly streams: StreamState[] = [this.stream];
  /** With `reuse`: the blocks that have not been given back to the feed, the oldest first. */
  private blocksInUse: Block[] = [];

  constructor(
    public feed: Feed,
    private readonly damage: DamageLog,
  ) {}

  /** Moves to the block's next record and returns its tag, or 0 if the block has no more. */
  step(): number {
    const { block } = this;
    const { table } = block;
    while (this.next < this.end) {
      const at = (this.at = this.next);
      const tag = table[at + Entry.Tag];
      this.next = at + table[at + Entry.Words];
      if (tag < 0) {
        this.pass(tag, at);
        if (this.stopsBetweenRecords) return (this.tag = tag);
        continue;
      }
      if (table[at + Entry.Stream] !== this.stream.id) this.stream = this.streamOf(table[at + Entry.Stream]);
      if (isEvent(tag)) {
        this.stream.adoptEvent(block, at);
        if (at !== this.repeated) this.events++;
      } else {
        this.adopt(tag, at);
      }
      return (this.tag = tag);
    }
    return 0;
  }

  /** Moves to the next block, once `step` has used up the current one. */
  refill(mayWait: boolean): FillStatus {
    this.dropBlock();
    if (this.blocksInUse.length > 0) this.recycleBlocks();
    const status = this.feed.fill(this.offset, mayWait);
    if (status === FillStatus.Records) {
      const block = (this.block = this.feed.block);
      this.next = Header.Words;
      this.end = block.table.length;
      if (block.isRecycled) this.blocksInUse.push(block);
    }
    return status;
  }

  /** Once the feed has dropped its memory: copies the latest records, so that they keep no whole block alive. */
  leaveBlocks(): void {
    this.blocksInUse = [];
    if (!(this.feed instanceof MemoryFeed)) for (const stream of this.streams) stream.leave();
  }

  reportDamage(): void {
    const error = this.feed.takeDamage();
    if (error) this.damage.report(error);
  }

  /** How far the input has been passed, and how much of that was skipped. */
  position(): [offset: number, skipped: number] {
    const { block, at } = this;
    if (at === 0) return [this.offset, this.skipped];
    const skipped = block.doubleAt(Header.SkippedBefore) + block.table[at + Entry.Skipped];
    return [block.offsetOf(at) + block.table[at + Entry.Size], skipped];
  }

  /** Passes what is left of the block without looking at its bytes, which may have changed. */
  abandonBlock(): void {
    const { table } = this.block;
    for (; this.next < this.end; this.next += table[this.next + Entry.Words]) {
      const at = (this.at = this.next);
      // The addon has already parsed this Config and checks later events against it, so it must take effect here too.
      if (table[at + Entry.Tag] === Tag.Config) this.streamOf(table[at + Entry.Stream]).adoptConfig(this.block, at);
    }
    this.dropBlock();
  }

  /** Makes `step` find nothing until the returned function is called. */
  suspend(): () => void {
    const { end } = this;
    this.end = 0;
    return () => (this.end = end);
  }

  /** Takes the state in which a seek has left the addon's reader, right before event `n`. */
  jumpTo(n: number, standing: readonly DescribedRecord[], feed: Feed): void {
    this.dropBlock();
    // The blocks of a MemoryFeed are the user's own memory, so another feed must not reuse them.
    if (feed !== this.feed) {
      this.blocksInUse = [];
      this.feed.close();
    }
    this.feed = feed;
    this.events = n;
    for (const stream of this.streams) stream.forgetSmallRecords();
    const at = Header.Words;
    const blocks = standing.map(({ bytes, table }) => new Block(bytes, table));
    for (const block of blocks.sort((a, b) => a.offsetOf(at) - b.offsetOf(at))) {
      const tag = block.table[at + Entry.Tag];
      if (tag < 0) this.adoptHeader(tag, block, at);
      else this.streamOf(block.table[at + Entry.Stream]).adopt(tag, block, at);
    }
  }

  /** Ends a seek: the next `step` gives the current event again. */
  repeatEvent(): void {
    this.next = this.repeated = this.at;
    for (const stream of this.streams) if (stream !== this.stream) stream.forgetEvent();
  }

  private dropBlock(): void {
    [this.offset, this.skipped] = this.position();
    this.tag = this.at = this.next = this.end = this.repeated = 0;
    this.block = Block.EMPTY;
  }

  private adopt(tag: number, at: number): void {
    const view = this.stream.adopt(tag, this.block, at);
    // The user may fill that memory with the next block, while these records are still in force.
    if (this.feed instanceof MemoryFeed && tag !== Tag.RecEvent) view?.detach();
  }

  private adoptHeader(tag: number, block: Block, at: number): void {
    if (tag === Tag.ProtocolHeader) this.streamOf(block.table[at + Entry.Stream]).forgetTrigger();
    if (tag !== Tag.OrcaHeader || this.orcaHeader?.offset === block.offsetOf(at)) return;
    this.orcaHeader = { offset: block.offsetOf(at), packet: new Uint8Array(block.bytesOf(at)) };
  }

  private pass(tag: number, at: number): void {
    const { block } = this;
    this.lead.pass(block, at, tag === Tag.ProtocolHeader || tag === Tag.LateFrames);
    this.adoptHeader(tag, block, at);
    const id = block.table[at + Entry.Stream];
    if (id !== 0 && !this.stream.config) this.foreignStreams.add(id);
    this.onPass?.(tag, block, at);
    if (tag === Tag.Lost && this.next >= this.end) this.reportDamage();
  }

  private streamOf(id: number): StreamState {
    const known = this.streams.find((stream) => stream.id === id);
    return known ?? this.streams[this.streams.push(new StreamState(id)) - 1];
  }

  private recycleBlocks(): void {
    const { streams, blocksInUse } = this;
    this.blocksInUse = blocksInUse.filter((block, i) => {
      const mayStay = blocksInUse.length - i <= MOST_BLOCKS_IN_USE;
      if (mayStay && streams.some((stream) => stream.hasEventIn(block))) return true;
      for (const stream of streams) stream.leave(block);
      this.feed.recycle(block);
      return false;
    });
  }
}
