import { deserialize, serialize } from 'node:v8';
import type { ConfigDict } from '../config/values';
import { Cursor, START, type Context, type Place } from './cursor';

const LEAST_SPACING_BYTES = 1 << 20;
// Checkpoints are at least this many file bytes apart for each byte of config, which limits the memory of their copies
// of the config.
const BYTES_PER_CONFIG_BYTE = 256;

interface Checkpoint extends Place {
  config: Buffer;
}

const countAt = (place: Place): number => place.earlierCount + place.currCount;

/**
 * The index for seeking. It lists positions that earlier seeks have passed, in order, each with the config at that
 * position.
 */
export class Checkpoints {
  private readonly list: Checkpoint[] = [{ ...START, config: serialize({}) }];

  /** A cursor that is on its way to record `n`, from the nearest checkpoint before. */
  cursorFor(context: Context, n: number): Cursor {
    const checkpoint = this.list.findLast((place) => countAt(place) <= n) as Checkpoint;
    const cursor = new Cursor(context, checkpoint, deserialize(checkpoint.config) as ConfigDict);
    cursor.goal = n;
    return cursor;
  }

  /** Notes where the cursor is, if that is far enough past the last checkpoint. */
  offer(cursor: Cursor): void {
    const { place } = cursor;
    const previous = this.list.at(-1) as Checkpoint;
    if (!place || place.file < previous.file) return;
    const isSameConfig = place.updates === previous.updates;
    const spacing = Math.max(LEAST_SPACING_BYTES, isSameConfig ? 0 : previous.config.length * BYTES_PER_CONFIG_BYTE);
    if (place.file === previous.file && place.offset < previous.offset + spacing) return;
    this.list.push({ ...place, config: isSameConfig ? previous.config : serialize(cursor.config) });
  }
}
