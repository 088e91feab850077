import type { Block } from '../block';
import { Config } from '../records/config';
import { Event } from '../records/event';
import { FSPConfig } from '../records/fsp-config';
import { FSPEvent } from '../records/fsp-event';
import { FSPStatus } from '../records/fsp-status';
import { RecEvent } from '../records/rec-event';
import type { RecordView } from '../records/record-view';
import { Status } from '../records/status';
import { Entry, Tag } from '../table';

/** The latest records of the software trigger. Each is undefined until one has come. */
export interface FSP {
  /** The latest FSPConfig. */
  readonly config: FSPConfig | undefined;
  /** The latest FSPEvent, which describes the event that follows it. */
  readonly event: FSPEvent | undefined;
  /** The latest FSPStatus. */
  readonly status: FSPStatus | undefined;
}

/** The latest record of each kind in one stream. Each is undefined until one has come. */
export interface LatestRecords {
  /** The stream id in the ORCA packets, or 0 for plain FCIO. */
  readonly id: number;
  readonly config: Config | undefined;
  readonly event: Event | undefined;
  readonly recevent: RecEvent | undefined;
  readonly status: Status | undefined;
  readonly fsp: FSP | undefined;
}

type Writable<T> = { -readonly [Key in keyof T]: T[Key] };
type ViewClass<T> = new (block: Block, at: number, config: Config) => T;

/** The latest record of each kind in one stream. */
export class StreamState implements LatestRecords {
  config: Config | undefined = undefined;
  event: Event | undefined = undefined;
  recevent: RecEvent | undefined = undefined;
  status: Status | undefined = undefined;
  fsp: Writable<FSP> | undefined = undefined;
  private configOffset: number = -1;

  /** `id` is that of its ORCA packets, or 0. */
  constructor(readonly id: number) {}

  adoptEvent(block: Block, at: number): void {
    const { event } = this;
    // The addon refuses an event that comes before any Config.
    const config = this.config as Config;
    if (event === undefined) {
      this.event = new Event(block, at, config);
    } else {
      event.show(block, at);
      event.config = config;
    }
  }

  /** Takes any record but an event, and returns its view. */
  adopt(tag: number, block: Block, at: number): RecordView | undefined {
    const shown = <T extends RecordView>(view: T | undefined, View: ViewClass<T>): T => {
      view?.show(block, at);
      return view ?? new View(block, at, this.config as Config);
    };
    switch (tag) {
      case Tag.Config:
        this.adoptConfig(block, at, block.isEarlier(at) ? undefined : new Uint8Array(block.bytesOf(at)));
        return undefined;
      case Tag.RecEvent:
        this.recevent = shown(this.recevent, RecEvent);
        this.recevent.config = this.config as Config;
        return this.recevent;
      case Tag.Status:
        return (this.status = shown(this.status, Status));
      case Tag.FSPConfig:
        return (this.trigger().config = new FSPConfig(block, at).copy());
      case Tag.FSPEvent:
        return (this.trigger().event = shown(this.fsp?.event, FSPEvent));
      case Tag.FSPStatus:
        return (this.trigger().status = shown(this.fsp?.status, FSPStatus));
      default:
        return undefined;
    }
  }

  adoptConfig(block: Block, at: number, bytes?: Uint8Array): void {
    // A seek comes across the same Config again, and that is not a new one.
    if (block.offsetOf(at) === this.configOffset) return;
    this.configOffset = block.offsetOf(at);
    this.config = new Config(block.table.subarray(at + Entry.Details), bytes);
  }

  /** Whether a record that may be too large to copy lies in `block`. */
  hasEventIn(block: Block): boolean {
    return this.event?.block === block || this.recevent?.block === block;
  }

  /** Copies the records out of `block`, which is about to be overwritten, or else out of all blocks. */
  leave(block?: Block): void {
    for (const view of [this.event, this.recevent, this.status, this.fsp?.event, this.fsp?.status]) {
      if (view && view.block === (block ?? view.block) && view.block.bytes.length > 0) view.detach();
    }
  }

  /**
   * After a backward seek, these records may come from later in the file. The objects that users have kept stay valid.
   */
  forgetSmallRecords(): void {
    for (const view of [this.recevent, this.status]) view?.detach();
    this.recevent = this.status = undefined;
    this.forgetTrigger();
  }

  /**
   * In a file that was joined from several runs, a later run may have no software trigger. Its events must not show the
   * earlier run's flags.
   */
  forgetTrigger(): void {
    for (const view of [this.fsp?.event, this.fsp?.status]) if (view?.block.bytes.length) view.detach();
    this.fsp = undefined;
  }

  forgetEvent(): void {
    this.event?.detach();
    this.event = undefined;
  }

  private trigger(): Writable<FSP> {
    return (this.fsp ??= { config: undefined, event: undefined, status: undefined });
  }
}
