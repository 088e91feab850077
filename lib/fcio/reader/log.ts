// What the option `debug` writes to standard error.
import { printable } from '../../common/format';
import type { Block } from '../block';
import { Tags } from '../constants';
import { Entry, Header } from '../table';

/** The levels of FlashCam's `FCIODebug`. */
export const enum Level {
  Error = 1,
  Warning,
  Info,
  Trace,
}

const LABELS = { [Level.Error]: 'error', [Level.Warning]: 'warning', [Level.Info]: 'info', [Level.Trace]: 'trace' };

export function log({ debug = 0 }: { debug?: number }, level: Level, message: string): void {
  // eslint-disable-next-line no-restricted-properties -- the user has asked for this log
  if (debug >= level) process.stderr.write(`daqio: ${LABELS[level]}: ${printable(message)}\n`);
}

/** Records are logged a block at a time, when the block has been read, so that the loop itself tests no level. */
export function logRecords(options: { debug?: number }, name: string, block: Block): void {
  if ((options.debug ?? 0) < Level.Trace) return;
  const { table } = block;
  for (let at = Header.Words; at < table.length; at += table[at + Entry.Words]) {
    const [tag, size] = [table[at + Entry.Tag], table[at + Entry.Size]];
    if (tag > 0) log(options, Level.Trace, `${name}: ${Tags.str(tag)} of ${size} bytes at byte ${block.offsetOf(at)}`);
  }
}
