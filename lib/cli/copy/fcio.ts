import { isEvent, Tag } from '../../fcio/table';
import { tell } from '../exit';
import { judgeEnd, openReader, skipTo } from '../fcio/reader';
import type { Job } from './run';
import { Selection } from './selection';

// Each read crosses to another thread and back, so they are larger than usual.
const BLOCK_BYTES = 2 ** 20;

function staysOrca({ input, outlet, options }: Job): boolean {
  if (input.format !== 'orca') return false;
  if (options.stream !== undefined) return /\.orca(\.gz|\.zst)?$/.test(outlet.name);
  if (/\.fcio(\.gz|\.zst)?$/.test(outlet.name)) tell(`${outlet.name} will be an ORCA file; --stream gives plain FCIO`);
  return true;
}

export async function copyFcio(job: Job): Promise<void> {
  const { input, outlet, pace, progress, options } = job;
  const signal = AbortSignal.any([job.signal, outlet.failed]);
  const io = openReader(input.source, options, { extended: false, buffersize: BLOCK_BYTES });
  const reading = io.reading();
  const selection = new Selection(io, outlet.out, staysOrca(job), options);
  const waitForRecord = (): Promise<number> => {
    outlet.added();
    progress.update(io.offset);
    return reading.advanceAsync(reading, signal);
  };
  try {
    // To the event before the range, because the records between the two belong to it.
    if (input.format === 'fcio')
      await skipTo(io, input.source, Math.max((options.events?.[0] ?? 0) - 1, 0), options, signal);
    for (let tag; (tag = reading.tryAdvance(reading) || (await waitForRecord())) !== 0;) {
      if (tag === Tag.Config) pace?.restart();
      const timed = isEvent(tag) ? io.event : tag === Tag.RecEvent && !io.event ? io.recevent : undefined;
      const due = timed && selection.isWanted(tag) ? pace?.wait(timed.unix_time_utc_sec) : undefined;
      if (due) await due.then(() => progress.update(io.offset));
      selection.add(tag);
      if (selection.isComplete()) return;
      if (outlet.added()) await outlet.drain();
    }
    judgeEnd(io, options);
  } finally {
    selection.finish();
    io.close();
  }
}
