import { type Entries } from '../../fcio/entries';
import { isEvent, Tag } from '../../fcio/tag';
import type { RunInput } from '../../io/inputs';
import type { Input } from '../../io/recognise';
import { skipTo, warnIfTooFewEvents } from '../event-range';
import type { CopyJob } from './copy';
import { RecordFilter } from './record-filter';
import { WhereFilter } from './where';

async function openWhere(job: CopyJob, entries: Entries, input: RunInput): Promise<WhereFilter | undefined> {
  if (!job.scanPlan) return undefined;
  const { Scan } = await import('../../fcio/scan/scan.js');
  // The copy's own reader meets the same damage, and reports it.
  const plan = { ...job.scanPlan, signal: job.pass.signal, onDamage: () => undefined };
  job.scanPlan = { ...plan, file: (plan.file ?? 0) + 1 };
  return new WhereFilter(new Scan([input], plan), entries);
}

/** A promise if the current record is an event that is kept, and that is not due yet. */
function waitForTurn({ pace }: CopyJob, { stream }: Entries, tag: number, isKept: boolean): Promise<void> | undefined {
  if (tag === Tag.Config) pace?.restart();
  const timed = isEvent(tag) ? stream.event : tag === Tag.RecEvent && !stream.event ? stream.recevent : undefined;
  return timed && isKept ? pace?.wait(timed.unix_time_utc_sec) : undefined;
}

export async function copyFcio(job: CopyJob, input: Input, name: RunInput): Promise<void> {
  const { plan, pass, outlet, pace } = job;
  const canSeek = plan.start > 1 && input.format === 'fcio' && input.source.canSeek();
  const entries = pass.entriesOf(input.source, { extended: job.scanPlan !== undefined });
  const where = await openWhere(job, entries, name);
  const filter = new RecordFilter(entries, job, where);
  try {
    // The records between the event before the range and the range's first event belong to the range.
    if (canSeek) await skipTo(entries, plan.start - 1, { ...plan, signal: pass.signal });
    for (let tag; (tag = entries.nextHeld() || (await pass.nextEntry(entries, input.source))) !== 0;) {
      const scanned = tag > 0 && where?.catchUp(tag);
      if (scanned) await scanned;
      const due = pace && tag > 0 && waitForTurn(job, entries, tag, filter.isWanted(tag));
      if (due) await due.then(() => pass.advance(entries.offset));
      filter.add(tag);
      if (filter.isComplete()) return;
      const room = outlet.added();
      if (room) await room;
    }
    if (plan.events && plan.start < plan.end) warnIfTooFewEvents(entries, plan.start, pass.warn);
  } finally {
    filter.finish();
    where?.close();
    entries.close();
  }
}
