import { type Entries, isEvent, Tag } from '../../fcio/entries';
import type { Input } from '../../io/recognise';
import type { CopyJob } from './copy';
import { RecordFilter } from './record-filter';

/** Spares a plain file the reading of the events before the range. Any other input stays where it is. */
async function skipAhead(entries: Entries, { source, format }: Input, { plan, pass }: CopyJob): Promise<void> {
  // A seek does not report the damage that it recovers from.
  if (plan.start < 2 || format !== 'fcio' || source.identity.size === undefined || plan.recover) return;
  try {
    // The records between the event before the range and the range's first event belong to the range.
    await entries.io.seekAsync(plan.start - 1, { signal: pass.signal });
  } catch (error) {
    // There are fewer events, so far. Reading on shows whether the file is truncated, or grows.
    if (!(error instanceof RangeError)) throw error;
  }
}

export async function copyFcio(job: CopyJob, input: Input): Promise<void> {
  const { plan, pass, outlet, pace } = job;
  const entries = pass.entriesOf(input.source, { extended: false });
  const filter = new RecordFilter(entries, job);
  try {
    await skipAhead(entries, input, job);
    for (let tag; (tag = entries.nextHeld() || (await pass.nextEntry(entries, input.source))) !== 0;) {
      if (pace && tag > 0) {
        const { event, recevent } = entries.stream;
        if (tag === Tag.Config) pace.restart();
        const timed = isEvent(tag) ? event : tag === Tag.RecEvent && !event ? recevent : undefined;
        const due = timed && filter.isWanted(tag) ? pace.wait(timed.unix_time_utc_sec) : undefined;
        if (due) await due.then(() => pass.advance(entries.offset));
      }
      filter.add(tag);
      if (filter.isComplete()) return;
      const room = outlet.added();
      if (room) await room;
    }
    if (plan.events && plan.start < plan.end && entries.events <= plan.start) {
      pass.warn(`${entries.io.path}: --events starts at ${plan.start}, but there are only ${entries.events} events`);
    }
  } finally {
    filter.finish();
    entries.close();
  }
}
