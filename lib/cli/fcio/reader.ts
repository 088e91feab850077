// The record reader as commands use it: from the very first record, since they must see them all.
import type { OpenSource } from '../../io/source';
import { type FCIO, openAtStart } from '../../fcio/reader/fcio';
import { type FCIOOptions, missingStream } from '../../fcio/reader/options';
import { reportDamage, tell } from '../exit';
import { type InputOptions, tellOfSilence } from '../input';
import type { Range } from '../options';

export function openReader(source: OpenSource, { recover, stream }: InputOptions, more: FCIOOptions = {}): FCIO {
  return openAtStart(source, { recover, streamid: stream, onDamage: reportDamage, ...more });
}

/** At the end of the input, throws if `--stream` named none of its streams, and tells of what else never came. */
export function judgeEnd(io: FCIO, options: InputOptions & { events?: Range }): void {
  const { stream, events: [start, end] = [0, 0] } = options;
  const cursor = io.cursor();
  if (stream !== undefined && !cursor.stream.config) throw missingStream(io.path, stream, cursor.foreignStreams);
  if (io.timed_out) tellOfSilence(io.path, options);
  if (start < end && cursor.events <= start) {
    tell(`warning: ${io.path}: --events starts at ${start}, but there are only ${cursor.events} events`);
  }
}

/** Spares a plain file the reading of the events before `n`. Any other input stays where it is. */
export async function skipTo(
  io: FCIO,
  source: OpenSource,
  n: number,
  { recover }: InputOptions,
  signal?: AbortSignal,
): Promise<void> {
  // A seek does not report the damage that it recovers from.
  if (n === 0 || source.identity.size === undefined || recover) return;
  try {
    await io.seekAsync(n, { signal });
  } catch (error) {
    // There are fewer events, so far. Reading on shows whether the file is cut, or grows.
    if (!(error instanceof RangeError)) throw error;
  }
}
