import { isDeepStrictEqual } from 'node:util';
import { checkInteger, misuse } from '../../common/arguments';
import { Tags } from '../constants';
import { FCIO } from '../reader/fcio';
import type { Cursor } from '../reader/cursor';
import { invalidState } from '../reader/reading';
import type { Config } from '../records/config';
import { EventBase } from '../records/event-base';
import { RecordView } from '../records/record-view';
import { Entry } from '../table';
import { isEvent, Tag } from '../tag';
import { encodeConfig, toConfig } from './encode-config';
import { encodeEvent, encodeRecEvent, type EventTag } from './encode-event';
import { encodeFSPConfig, encodeFSPEvent, encodeFSPStatus } from './encode-fsp';
import { encodeStatus } from './encode-status';
import { Encoder } from './encoder';
import type * as Values from './values';

const SHAPE = ['adcs', 'triggers', 'eventsamples'] as const;

/**
 * The `put` methods of both writers. Each takes plain values or a reader's record, which is written byte for byte.
 * One that refuses its values has written nothing.
 */
export abstract class RecordWriter<Result> {
  /** @internal */
  protected readonly out: Encoder = new Encoder();
  private config: Config | undefined;
  /** Whether the Config came from a reader, so that a reader's event may bring its own. */
  private followsReader: boolean = true;
  private readonly writtenConfigs: WeakSet<Config> = new WeakSet();
  private hasRecords: boolean = false;
  /** Where the latest `putRecord` came from. */
  private latest: { cursor: Cursor; stream: number; end: number } | undefined;

  /** Writes a Config, which gives the shape of the events that follow. */
  putConfig(config: Values.ConfigValues): Result {
    return this.put(() => {
      const checked = toConfig(config);
      this.writeConfig(checked);
      this.followsReader = checked === config;
    });
  }

  /** Writes an Event, which has all the Config's traces. A reader's event brings its Config, unless you wrote your own. */
  putEvent(event: Values.EventValues): Result {
    return this.putAnyEvent(Tag.Event, event);
  }

  /** Writes a SparseEvent, which has the traces of `trace_list`. */
  putSparseEvent(event: Values.EventValues): Result {
    return this.putAnyEvent(Tag.SparseEvent, event);
  }

  /** Writes an EventHeader, which has the baseline and energy of the traces of `trace_list`, and no samples. */
  putEventHeader(event: Values.EventValues): Result {
    return this.putAnyEvent(Tag.EventHeader, event);
  }

  /** Writes a RecEvent. */
  putRecEvent(recevent: Values.RecEventValues): Result {
    return this.putWithConfig(Tag.RecEvent, recevent, (config) => encodeRecEvent(this.out, recevent, config));
  }

  /** Writes a Status. */
  putStatus(status: Values.StatusValues): Result {
    return this.put(() => this.writeAsRead(Tag.Status, status) || encodeStatus(this.out, status));
  }

  /** Writes an FSPConfig, which belongs before its Config. */
  putFSPConfig(config: Values.FSPConfigValues): Result {
    return this.put(() => this.writeAsRead(Tag.FSPConfig, config) || encodeFSPConfig(this.out, config));
  }

  /** Writes an FSPEvent, which belongs before the event that it describes. */
  putFSPEvent(event: Values.FSPEventValues): Result {
    return this.put(() => this.writeAsRead(Tag.FSPEvent, event) || encodeFSPEvent(this.out, event));
  }

  /** Writes an FSPStatus. */
  putFSPStatus(status: Values.FSPStatusValues): Result {
    return this.put(() => this.writeAsRead(Tag.FSPStatus, status) || encodeFSPStatus(this.out, status));
  }

  /** Writes a record with a tag of your own, whose frames readers skip. */
  putFrames(tag: number, frames: readonly ArrayBufferView[]): Result {
    return this.put(() => {
      if (Tags.str(checkInteger('tag', tag, 1, 1e9)) !== 'Unknown')
        throw misuse('tag', 'of no known record', tag, RangeError);
      if (!Array.isArray(frames) || !frames.every(ArrayBuffer.isView)) throw misuse('frames', 'typed arrays', frames);
      const size = frames.reduce((sum, frame) => sum + 4 + frame.byteLength, 0);
      checkInteger('the size of frames', size, 0, 2 ** 27 - 4);
      this.out.tag(tag);
      for (const frame of frames) this.out.frame(frame);
    });
  }

  /**
   * Writes a reader's current record, of any tag, and what the reader passed right before it without a report: the
   * FSPConfig before the first Config, and the protocol header between two runs. So this gives the same bytes:
   * `do writer.putRecord(io); while (io.get_record());`
   * The ORCA packets from before 2025 are not FCIO, and are written as a Config and SparseEvents.
   */
  putRecord(io: FCIO): Result {
    return this.put(() => {
      if (!(io instanceof FCIO)) throw misuse('io', 'an FCIO reader', io);
      const { tag, offset, bytes } = io;
      const cursor = io.cursor();
      const { id, config, fsp } = cursor.stream;
      if (tag === 0) throw invalidState(`the reader of ${io.path} has no current record`);
      if (this.latest?.cursor === cursor && this.latest.stream !== id) {
        throw new TypeError(`${io.path} has several streams, and FCIO holds one: open it with { streamid }`);
      }
      const wroteFSPConfig = this.writeLead(cursor, offset);
      if (!this.config && config && fsp?.config && !wroteFSPConfig && tag !== Tag.FSPConfig && !this.hasRecords) {
        this.out.raw(fsp.config.recordBytes());
      }
      if (tag === Tag.Config) {
        this.writeConfig(io.config);
        this.followsReader = true;
      } else {
        const needsConfig = isEvent(tag) || tag === Tag.RecEvent;
        if (config && (needsConfig || !this.config) && tag !== Tag.FSPConfig) this.configFor(config);
        const { event } = io;
        if (isEvent(tag) && event?.isEarlier()) encodeEvent(this.out, Tag.SparseEvent, event, event.config);
        else this.out.raw(bytes);
      }
      this.latest = { cursor, stream: id, end: offset + bytes.length };
    });
  }

  /** @internal Runs `encode`, and sends on what it has added to `out`. */
  protected abstract commit(encode: () => void): Result;

  private put(encode: () => unknown): Result {
    return this.commit(() => {
      const { config, out } = this;
      const { length } = out;
      try {
        encode();
        this.hasRecords = true;
      } catch (error) {
        if (this.config && this.config !== config) this.writtenConfigs.delete(this.config);
        this.config = config;
        out.length = length;
        throw error;
      }
    });
  }

  private putAnyEvent(tag: EventTag, event: Values.EventValues): Result {
    return this.putWithConfig(tag, event, (config) => encodeEvent(this.out, tag, event, config));
  }

  private putWithConfig(tag: Tag, values: object, encode: (config: Config) => void): Result {
    return this.put(() => {
      const config = values instanceof EventBase ? this.configFor(values.config) : this.config;
      if (!config) throw invalidState(`an event needs a Config before it: call putConfig first`);
      if (!this.writeAsRead(tag, values)) encode(config);
    });
  }

  private writeAsRead(tag: Tag, record: object): boolean {
    const isAsRead = record instanceof RecordView && record.word(Entry.Tag) === tag && !record.isEarlier();
    if (isAsRead) this.out.raw(record.recordBytes());
    return isAsRead;
  }

  private writeConfig(config: Config): void {
    encodeConfig(this.out, config);
    this.config = config;
    this.writtenConfigs.add(config);
  }

  /** Makes sure that a record which was read under `own` is written under a Config that fits. */
  private configFor(own: Config): Config {
    const { config } = this;
    if (config === own) return own;
    // A Config that is only repeated would reset the dead time.
    if (!config || (this.followsReader && !(this.writtenConfigs.has(own) && isDeepStrictEqual(own, config)))) {
      this.writeConfig(own);
      return own;
    }
    const differing = SHAPE.find((name) => own[name] !== config[name]);
    if (differing)
      throw misuse(`the event's ${differing}`, `the Config's ${config[differing]}`, own[differing], RangeError);
    return config;
  }

  /** Returns whether an FSPConfig was among it. */
  private writeLead(cursor: Cursor, offset: number): boolean {
    const pieces = cursor.lead.before(offset);
    let end = this.latest?.cursor === cursor ? this.latest.end : -1;
    pieces.forEach(({ tag, offset: start, bytes }, i) => {
      const isOwnHeader = tag === Tag.ProtocolHeader && i === 0 && !this.hasRecords;
      if (isOwnHeader || (tag === Tag.LateFrames && start !== end)) return;
      this.out.raw(bytes);
      end = start + bytes.length;
    });
    return pieces.some(({ tag }) => tag === Tag.FSPConfig);
  }
}
