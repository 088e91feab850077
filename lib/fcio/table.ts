// The table in which the addon describes a block's records. lib/native/fcio.ts declares its layout.
import { DeadTime, Entry } from '../native/fcio';

export { DeadTime, Entry, Header } from '../native/fcio';
export { Tag } from './tag';

/** A trace of an event that is made of the earlier ORCA packets. Its `ListOffset` is 0; its list follows the dead times. */
export function earlierTraceAt(table: Int32Array, at: number, i: number): number {
  return table[at + Entry.Details + 2 * DeadTime.Values * table[at + Entry.DeadTimeCount] + i];
}
