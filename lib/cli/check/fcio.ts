import type { OpenSource } from '../../io/source';
import { Tags } from '../../fcio/constants';
import type { FCIO } from '../../fcio/reader/fcio';
import { type EventBase, PER_CARD_TYPE } from '../../fcio/records/event-base';
import type { Status } from '../../fcio/records/status';
import { isEvent, Tag } from '../../fcio/table';
import { CardErrors, describeCardError } from '../fcio/card-errors';
import { judgeEnd, openReader } from '../fcio/reader';
import type { InputOptions } from '../input';
import type { Findings } from './findings';

const WHOLE_SYSTEM = -1;

/** The card whose counters an event shows. */
function cardOf(event: EventBase, isRecEvent: boolean): number | undefined {
  if (event.type !== PER_CARD_TYPE) return WHOLE_SYSTEM;
  const { tracemap } = event.config;
  const [first, count] = event.deadregion.subarray(5, 7);
  // The scope names the card even where the event has no traces. Some writers leave it at all traces.
  if (count > 0 && count < tracemap.length) return tracemap[first] >>> 16 || -2 - first;
  return isRecEvent ? undefined : event.card_address[0];
}

/** Watches one stream. */
class StreamWatch {
  private readonly cardErrors: CardErrors = new CardErrors();
  /** The latest number and time of each card, for events and for RecEvents. */
  private readonly latest: Map<number, { number: number; time: bigint }>[] = [new Map(), new Map()];
  private readonly unknownTags: Set<number> = new Set();

  constructor(
    private readonly io: FCIO,
    private readonly findings: Findings,
    private readonly prefix: string,
  ) {}

  add(tag: number): void {
    const { event, recevent, status } = this.io;
    if (isEvent(tag) && event) this.addEvent(event, false);
    else if (tag === Tag.RecEvent && recevent) this.addEvent(recevent, true);
    else if (tag === Tag.Status && status) this.addStatus(status);
    else if (tag === Tag.Config) this.latest.forEach((cards) => cards.clear());
    else if (Tags.str(tag) === 'Unknown' && !this.unknownTags.has(tag) && this.unknownTags.size < 1000) {
      this.unknownTags.add(tag);
      this.findings.warn(
        'unknown_record',
        this.io.offset,
        () => `${this.prefix}the first record with the unknown tag ${tag}`,
      );
    }
  }

  private addEvent(event: EventBase, isRecEvent: boolean): void {
    const card = cardOf(event, isRecEvent);
    if (card === undefined) return;
    const { eventnumber: number, fpga_time_nsec: time } = event;
    const before = this.latest[Number(isRecEvent)].get(card);
    if (!before) return void this.latest[Number(isRecEvent)].set(card, { number, time });
    // RecEvents beside events may be made of only some of them.
    if (number !== ((before.number + 1) | 0) && !(isRecEvent && this.io.event)) {
      const describe = (): string => `${this.where(card)}a gap in event numbers: ${number} follows ${before.number}`;
      this.findings.warn('event_gap', this.io.offset, describe);
    }
    if (time < before.time) {
      const describe = (): string =>
        `${this.where(card)}time runs backwards by ${before.time - time} ns at event ${number}`;
      this.findings.warn('time_backwards', this.io.offset, describe);
    }
    before.number = number;
    before.time = time;
  }

  private addStatus(status: Status): void {
    const { offset } = this.io;
    const wasWell = this.cardErrors.badStatuses === 0;
    const fresh = this.cardErrors.add(status, offset).map((error) => `errors on ${describeCardError(error)}`);
    if (wasWell && status.status !== 1 && this.cardErrors.cards.length === 0)
      fresh.push('a Status reports card errors');
    for (const message of fresh) this.findings.warn('card_error', offset, () => this.prefix + message);
  }

  private where(card: number): string {
    if (card === WHOLE_SYSTEM) return this.prefix;
    return `${this.prefix}${card < 0 ? `the card of trace ${-2 - card}` : `card 0x${card.toString(16)}`}: `;
  }
}

export function checkFcio(source: OpenSource, findings: Findings, options: InputOptions): void {
  const io = openReader(
    source,
    { ...options, recover: true },
    { extended: false, onDamage: (error) => findings.damage.push(error) },
  );
  const streams = new Map<number, StreamWatch>();
  try {
    for (const tag of io.tags) {
      const { id } = io.cursor().stream;
      if (!streams.has(id)) streams.set(id, new StreamWatch(io, findings, id === 0 ? '' : `stream ${id}: `));
      streams.get(id)?.add(tag);
      findings.records++;
    }
    judgeEnd(io, options);
  } finally {
    io.close();
  }
}
