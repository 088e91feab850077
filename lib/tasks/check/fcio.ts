import { Tags } from '../../fcio/constants';
import { type Entries, type LatestRecords } from '../../fcio/entries';
import { isEvent, Tag } from '../../fcio/tag';
import { type EventBase, PER_CARD_TYPE } from '../../fcio/records/event-base';
import type { Status } from '../../fcio/records/status';
import type { OpenSource } from '../../io/source';
import { CardErrors, describeCardError } from '../card-errors';
import type { Pass } from '../pass';
import { addWarning, type Findings } from './findings';
import type { WarningKind } from './types';

const WHOLE_SYSTEM = -1;

/** The address of the card whose counters an event shows. A card with no address is -2 minus its first trace. */
function cardOf(event: EventBase, isRecEvent: boolean): number | undefined {
  if (event.type !== PER_CARD_TYPE) return WHOLE_SYSTEM;
  const { tracemap } = event.config;
  const [first, count] = event.deadregion.subarray(5, 7);
  // The dead window's traces name the card even if the event has none. Some writers give all traces there.
  if (count > 0 && count < tracemap.length) return tracemap[first] >>> 16 || -2 - first;
  return isRecEvent ? undefined : event.card_address[0];
}

function nameCard(card: number): string {
  if (card === WHOLE_SYSTEM) return '';
  return card < 0 ? `the card of trace ${-2 - card}: ` : `card 0x${card.toString(16)}: `;
}

/** Looks for gaps, steps back in time, card errors and unknown records in one stream. */
class StreamWatch {
  private readonly cardErrors: CardErrors = new CardErrors();
  /** The latest number and time of each card, for events and for RecEvents. */
  private readonly latest: Map<number, { number: number; time: bigint }>[] = [new Map(), new Map()];
  private readonly unknownTags: Set<number> = new Set();

  constructor(
    private readonly entries: Entries,
    private readonly findings: Findings,
  ) {}

  add(tag: number): void {
    const { event, recevent, status } = this.entries.stream;
    if (isEvent(tag) && event) this.addEvent(event, false);
    else if (tag === Tag.RecEvent && recevent) this.addEvent(recevent, true);
    else if (tag === Tag.Status && status) this.addStatus(status);
    else if (tag === Tag.Config) this.latest.forEach((cards) => cards.clear());
    else if (Tags.str(tag) === 'Unknown' && !this.unknownTags.has(tag) && this.unknownTags.size < 1000) {
      this.unknownTags.add(tag);
      this.warn('unknown_record', () => `the first record with the unknown tag ${tag}`);
    }
  }

  private addEvent(event: EventBase, isRecEvent: boolean): void {
    const card = cardOf(event, isRecEvent);
    if (card === undefined) return;
    const { eventnumber: number, fpga_time_nsec: time } = event;
    const before = this.latest[Number(isRecEvent)].get(card);
    if (!before) return void this.latest[Number(isRecEvent)].set(card, { number, time });
    // Where a file has both kinds, not every event needs to have a RecEvent.
    if (number !== ((before.number + 1) | 0) && !(isRecEvent && this.entries.stream.event)) {
      const describe = (): string => `${nameCard(card)}a gap in event numbers: ${number} follows ${before.number}`;
      this.warn('event_gap', describe);
    }
    if (time < before.time) {
      const describe = (): string =>
        `${nameCard(card)}time runs backwards by ${before.time - time} ns at event ${number}`;
      this.warn('time_backwards', describe);
    }
    before.number = number;
    before.time = time;
  }

  private addStatus(status: Status): void {
    const { offset } = this.entries;
    const wasWell = this.cardErrors.badStatuses === 0;
    const fresh = this.cardErrors.add(status, offset).map((error) => `errors on ${describeCardError(error)}`);
    if (wasWell && status.status !== 1 && this.cardErrors.cards.length === 0)
      fresh.push('a Status reports card errors');
    for (const message of fresh) this.warn('card_error', () => message);
  }

  private warn(kind: WarningKind, describe: () => string): void {
    const { offset, stream } = this.entries;
    addWarning(this.findings, kind, offset, () => (stream.id === 0 ? '' : `stream ${stream.id}: `) + describe());
  }
}

export async function checkFcio(pass: Pass, source: OpenSource, findings: Findings): Promise<void> {
  const entries = pass.entriesOf(source, { extended: false });
  const watches = new Map<LatestRecords, StreamWatch>();
  try {
    for (let tag; (tag = entries.nextHeld() || (await pass.nextEntry(entries, source))) !== 0;) {
      if (tag < 0) continue;
      const { stream } = entries;
      if (!watches.has(stream)) watches.set(stream, new StreamWatch(entries, findings));
      watches.get(stream)?.add(tag);
      findings.records++;
    }
  } finally {
    entries.close();
  }
}
