import type { Block } from '../../fcio/block';
import type { Cursor } from '../../fcio/reader/cursor';
import type { FCIO } from '../../fcio/reader/fcio';
import type { StreamState } from '../../fcio/reader/stream-state';
import { Entry, isEvent, Tag } from '../../fcio/table';
import { encodeConfig } from '../../fcio/writer/encode-config';
import type { Encoder } from '../../fcio/writer/encoder';
import type { CopyOptions } from '../copy';
import { tell } from '../exit';
import { type Container, OrcaContainer, PlainContainer } from './containers';
import { thinEvent, thinRecEvent } from './thinning';

/** Decides what of each FCIO record goes into a copy. Other records count as part of the next event. */
export class Selection {
  private readonly container: Container;
  private readonly cursor: Cursor;
  private readonly start: number;
  private readonly end: number;
  private readonly channels: ReadonlySet<number> | undefined;
  /** The streams whose protocol header has been written. */
  private readonly begun: Set<number> = new Set();
  private keptLatest: boolean = false;
  private hasWarned: boolean = false;

  constructor(
    private readonly io: FCIO,
    out: Encoder,
    isOrca: boolean,
    private readonly options: CopyOptions,
  ) {
    [this.start, this.end] = options.events ?? [0, Infinity];
    this.channels = options.channels && new Set(options.channels);
    this.cursor = io.cursor();
    // Foreign packets tell of the run as a whole, but one stream's choice must not bring other streams along.
    const keepsForeign = (): boolean => options.stream === undefined;
    this.container = isOrca ? new OrcaContainer(out, io, keepsForeign) : new PlainContainer(out);
    this.cursor.onPass = (tag, block, at) => this.pass(tag, block, at);
  }

  /** The position of the event that the current record is or precedes. */
  position(tag: number): number {
    return this.cursor.events - Number(isEvent(tag));
  }

  isWanted(tag: number): boolean {
    return this.position(tag) >= this.start && this.position(tag) < this.end;
  }

  isComplete(): boolean {
    return this.cursor.events >= this.end && this.cursor.stream.config !== undefined;
  }

  /** Takes the current record. */
  add(tag: number): void {
    const { block, at, stream } = this.cursor;
    // Before a sample's first event only the Configs that are in force at it count, and `begin` writes those.
    const waitsForEvent = this.start > 0 && !this.begun.has(stream.id) && (tag === Tag.Config || tag === Tag.FSPConfig);
    this.keptLatest = this.isWanted(tag) && !waitsForEvent;
    if (this.keptLatest) {
      if (!this.begun.has(stream.id)) this.begin(stream, this.start > 0);
      this.write(tag);
    }
    if (tag === Tag.Config) this.checkChannels();
    this.container.consumed(tag, block.table[at + Entry.Size]);
  }

  /** Leaves a valid file, even of a range that has no events. */
  finish(): void {
    const { stream } = this.cursor;
    this.container.end();
    if (this.begun.size === 0 && stream.config) this.begin(stream, true);
  }

  private begin(stream: StreamState, withConfigs: boolean): void {
    const { id, fsp, config } = stream;
    this.begun.add(id);
    this.container.insert(id, (out) => {
      out.protocolHeader();
      if (withConfigs && fsp?.config) out.raw(fsp.config.recordBytes());
      if (withConfigs && config) encodeConfig(out, config);
    });
  }

  private write(tag: number): void {
    const { channels, container } = this;
    const { block, at, stream } = this.cursor;
    const strips = this.options.headersOnly === true && tag !== Tag.EventHeader;
    if (isEvent(tag) && stream.event && (strips || channels)) {
      thinEvent(container.records, stream.event, !strips && tag !== Tag.EventHeader, channels);
      if (strips) container.strippedSamples();
    } else if (tag === Tag.RecEvent && stream.recevent && channels) {
      thinRecEvent(container.records, stream.recevent, channels);
    } else {
      container.records.raw(block.bytesOf(at));
    }
  }

  private pass(tag: number, block: Block, at: number): void {
    const bytes = block.bytesOf(at);
    const id = block.table[at + Entry.Stream];
    if (tag === Tag.ProtocolHeader) {
      if (this.isWanted(tag) && (this.start === 0 || this.begun.has(id))) {
        this.container.records.raw(bytes);
        this.begun.add(id);
      }
    } else if (tag !== Tag.LateFrames) {
      this.container.pass(tag, bytes);
    } else if (this.keptLatest) {
      this.container.records.raw(bytes);
    }
    this.container.consumed(tag, bytes.length);
  }

  private checkChannels(): void {
    const traces = this.io.config.tracemap.length;
    const missing = this.options.channels?.find((channel) => channel >= traces);
    if (missing === undefined || this.hasWarned) return;
    this.hasWarned = true;
    tell(
      `warning: ${this.io.path}: --channels has ${missing}, but the Config has only ${traces} traces, counted from 0`,
    );
  }
}
