// What the tasks that take a range of events have in common.
import type { Warn } from '../common/warnings';
import type { Entries } from '../fcio/entries';

/** Spares the reading of the events before `position`, for an input whose source said that it can seek. */
export async function skipTo(
  entries: Entries,
  position: number,
  { recover, signal }: { recover?: boolean; signal?: AbortSignal },
): Promise<void> {
  // A seek does not report the damage that it recovers from.
  if (position < 1 || recover) return;
  try {
    await entries.io.seekAsync(position, { signal });
  } catch (error) {
    // There are fewer events, so far. Reading on shows whether the file is truncated, or grows.
    if (!(error instanceof RangeError)) throw error;
  }
}

/** For the end of an input, when a range that is not empty starts at `start`. */
export function warnIfTooFewEvents({ events, io }: Entries, start: number, warn: Warn): void {
  if (events <= start) warn(`${io.path}: --events starts at ${start}, but there are only ${events} events`);
}
