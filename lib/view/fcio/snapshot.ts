import { createHash } from 'node:crypto';
import type { Config, Event, FSPEvent } from '../../fcio';
import { type Entries } from '../../fcio/entries';
import { isEvent, Tag } from '../../fcio/tag';
import type { Shelved } from '../shelf';

/** A copy of an event, with all that is shown of it. */
export interface Snapshot extends Shelved {
  offset: number;
  tag: number;
  streamid: number;
  config: Config;
  event: Event;
  trigger: FSPEvent | undefined;
}

/** Enough of an event to tell whether it is wanted. A `Walk` gives this for its current event with no copy. */
export type Glimpse = Pick<Snapshot, 'index' | 'streamid' | 'config' | 'event'>;

const setupIds = new WeakMap<Config, string>();

/** The id of an event's setup. It is the same for equal Configs of one stream, whichever reader has met them. */
export function setupOf({ streamid, config }: Pick<Glimpse, 'streamid' | 'config'>): string {
  let id = setupIds.get(config);
  if (id === undefined) {
    id = createHash('sha256')
      .update(JSON.stringify([streamid, config]))
      .digest('hex')
      .slice(0, 16);
    setupIds.set(config, id);
  }
  return id;
}

/** Follows a reader entry by entry, to know whether the latest FSPEvent belongs to the current event. */
export class Walk implements Glimpse {
  /** The stream that has had an FSPEvent since the last event. */
  private triggerStream: number | undefined;
  private hasTrigger: boolean = false;

  constructor(readonly entries: Entries) {}

  get index(): number {
    return this.entries.events - 1;
  }

  get streamid(): number {
    return this.entries.io.streamid;
  }

  get config(): Config {
    return this.entries.stream.config as Config;
  }

  get event(): Event {
    return this.entries.stream.event as Event;
  }

  /** Takes the tag of the reader's current entry, and tells whether that is an event. */
  note(tag: number): boolean {
    if (tag === Tag.FSPEvent) this.triggerStream = this.streamid;
    if (!isEvent(tag)) return false;
    this.hasTrigger = this.triggerStream !== undefined && this.triggerStream === this.streamid;
    this.triggerStream = undefined;
    return true;
  }

  /** A seek restores the latest FSPEvent. Only at the first event is it certain that it is that event's own. */
  noteSeek(): void {
    const { io } = this.entries;
    this.triggerStream = io.event_index === 0 && io.fsp?.event ? this.streamid : undefined;
  }

  snapshot(): Snapshot {
    const { index, streamid, config } = this;
    const { offset, size, io } = this.entries;
    const trigger = this.hasTrigger ? io.fsp?.event?.copy() : undefined;
    return { index, offset, tag: io.tag, streamid, config, event: this.event.copy(), trigger, size };
  }
}
