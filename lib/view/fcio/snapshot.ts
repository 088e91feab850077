import { createHash } from 'node:crypto';
import { type Config, type Event, type FCIO, type FSPEvent, Tags } from '../../fcio';
import { isEvent } from '../../fcio/table';
import type { Shelved } from '../shelf';

/** An event that lasts, with all that is shown of it. */
export interface Snapshot extends Shelved {
  offset: number;
  tag: number;
  streamid: number;
  config: Config;
  event: Event;
  trigger: FSPEvent | undefined;
}

/** What tells whether an event is the one that is looked for. The current event of a `Walk` has it with no copy. */
export type Glimpse = Pick<Snapshot, 'streamid' | 'config' | 'event'>;

const setupIds = new WeakMap<Config, string>();

/** The same for equal Configs of one stream, whichever reader has met them. */
export function setupOf({ streamid, config }: Omit<Glimpse, 'event'>): string {
  if (!setupIds.has(config)) {
    const hash = createHash('sha256').update(JSON.stringify([streamid, config]));
    setupIds.set(config, hash.digest('hex').slice(0, 16));
  }
  return setupIds.get(config) as string;
}

/** Follows a reader record by record, since its latest FSPEvent may be that of an earlier event. */
export class Walk implements Glimpse {
  private judgedStream: number | undefined;
  private isJudged: boolean = false;

  constructor(readonly io: FCIO) {}

  get streamid(): number {
    return this.io.streamid;
  }

  get config(): Config {
    return this.io.config;
  }

  get event(): Event {
    return this.io.event as Event;
  }

  /** Notes the reader's current record, and tells whether it is an event. */
  note(tag: number): boolean {
    if (tag === Tags.FSPEvent) this.judgedStream = this.streamid;
    if (!isEvent(tag)) return false;
    this.isJudged = this.judgedStream !== undefined && this.judgedStream === this.streamid;
    this.judgedStream = undefined;
    return true;
  }

  /** After a seek, which shows the FSPEvent in force: it is surely that of the event only if that is the first. */
  restart(): void {
    this.judgedStream = this.io.event_index === 0 && this.io.fsp?.event ? this.streamid : undefined;
  }

  snapshot(): Snapshot {
    const { io, streamid, config } = this;
    const { event_index: index, offset, tag } = io;
    const trigger = this.isJudged ? io.fsp?.event?.copy() : undefined;
    return { index, offset, tag, streamid, config, event: this.event.copy(), trigger, size: io.bytes.length };
  }
}
