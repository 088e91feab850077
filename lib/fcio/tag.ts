import { Tag } from '../native/fcio';

export { Tag };

/** Whether `tag` is that of an Event, a SparseEvent or an EventHeader. */
export function isEvent(tag: number): boolean {
  return tag === Tag.Event || tag === Tag.SparseEvent || tag === Tag.EventHeader;
}
