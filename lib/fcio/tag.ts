import { Tag } from '../native/fcio';

export { Tag };

// Import this from here. TypeScript makes a re-export a getter, which costs more than the function does.
/** Whether `tag` is that of an Event, a SparseEvent or an EventHeader. */
export function isEvent(tag: number): boolean {
  return tag === Tag.Event || tag === Tag.SparseEvent || tag === Tag.EventHeader;
}
