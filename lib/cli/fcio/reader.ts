// The record reader as commands use it: from the very first record, since they must see them all.
import type { OpenSource } from '../../common/source';
import { type FCIO, openAtStart } from '../../fcio/reader/fcio';
import { type FCIOOptions, missingStream } from '../../fcio/reader/options';
import { reportDamage } from '../exit';
import type { InputOptions } from '../input';

export function openReader(source: OpenSource, { recover, stream }: InputOptions, more: FCIOOptions = {}): FCIO {
  return openAtStart(source, { recover, streamid: stream, onDamage: reportDamage, ...more });
}

/** At the end of the input, throws if `--stream` named none of its streams. */
export function requireStream(io: FCIO, { stream }: InputOptions): void {
  const cursor = io.cursor();
  if (stream !== undefined && !cursor.stream.config) throw missingStream(io.path, stream, cursor.foreignStreams);
}

/** Spares a plain file the reading of the events before `n`. Any other input stays where it is. */
export function skipTo(io: FCIO, source: OpenSource, n: number, { recover }: InputOptions): void {
  // A seek does not report the damage that it recovers from.
  if (n === 0 || source.identity.size === undefined || recover) return;
  try {
    io.seek(n);
  } catch (error) {
    // There are fewer events, so far. Reading on shows whether the file is cut, or grows.
    if (!(error instanceof RangeError)) throw error;
  }
}
