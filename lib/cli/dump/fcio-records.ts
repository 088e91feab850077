import { Tags } from '../../fcio/constants';
import { Entries } from '../../fcio/entries';
import { isEvent } from '../../fcio/tag';
import type { OpenSource } from '../../io/source';
import type { Job } from '../../tasks/convert/job';
import { skipTo, warnIfTooFewEvents } from '../../tasks/event-range';
import type { DumpFlags } from '../dump';
import { printLines } from '../output';
import type { Printer } from './dump';
import { describeRecord, recordFields } from './fcio-text';

async function* recordLines(entries: Entries, source: OpenSource, job: Job, flags: DumpFlags): AsyncGenerator<string> {
  const { io } = entries;
  const [start, end] = flags.events ?? [0, Infinity];
  if (start === end) return;
  for (let tag; (tag = entries.nextHeld() || (await entries.nextAsync())) !== 0;) {
    if (tag < 0 || (flags.events && (!isEvent(tag) || entries.events <= start))) continue;
    const place = { tag, name: Tags.str(tag), offset: io.offset, streamid: io.streamid };
    yield flags.json ? JSON.stringify({ ...place, ...recordFields(io) }) : describeRecord(io);
    if (entries.events >= end) return;
  }
  entries.requireStream();
  if (io.timed_out) job.warnOfSilence(source);
  if (flags.events) warnIfTooFewEvents(entries, start, job.warn);
}

/** Prints a line for each record. */
export function fcioPrinter(job: Job, flags: DumpFlags): Printer {
  return {
    async print({ source }) {
      const canSeek = flags.events !== undefined && source.canSeek();
      const entries = new Entries(source, job.readerOptions);
      try {
        if (canSeek) await skipTo(entries, flags.events?.[0] ?? 0, flags);
        await printLines(recordLines(entries, source, job, flags));
      } finally {
        entries.close();
      }
    },
  };
}
