import { existsSync, statSync } from 'node:fs';
import { checkPeer } from '../../io/peer';
import { native } from '../../native';

/**
 * The files of a split run, in order: `run.dat.1`, `run.dat.2` and so on, up to the first that is missing. Each may
 * end in `.gz` or `.zst`. It takes the first file, or the run's name if no file has that name. Any other file gives
 * a list of itself.
 */
export function segments(first: string | URL): string[] {
  const name = checkPeer('first', first);
  const path = ['', '.1', '.1.gz', '.1.zst'].map((ending) => name + ending).find(existsSync) ?? name;
  statSync(path);
  return native.listSegments(path);
}
