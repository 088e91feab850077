// Stages that let some frames through.
import { checkBoolean, checkInteger, misuse } from '../../common/arguments';
import { Stage } from './master';
import { Native } from './slave';

/** Forwards the frames of one channel. */
export class Filter extends Stage {
  /** With `dropErrors`, frames whose error is not 0 are left out too. */
  constructor(dropErrors: boolean, channel: number) {
    checkBoolean('dropErrors', dropErrors);
    super(new Native({ kind: 'filter', dropErrors, channel: checkInteger('channel', channel, 0, 255) }));
  }
}

/** Thins a stream. A `value` of 0 drops nothing. */
export class RateDrop extends Stage {
  /**
   * @param period Whether `value` is a time.
   * @param value With `period`, the seconds that must have passed since the last frame forwarded, or since
   *   construction. Without, how many frames to drop after each one forwarded, starting with the first. A
   *   fraction of a frame is rounded down, as in Rogue.
   */
  constructor(period: boolean, value: number) {
    const unit = checkBoolean('period', period) ? 'seconds' : 'frames';
    if (typeof value !== 'number' || !(value >= 0 && value <= Number.MAX_SAFE_INTEGER)) {
      throw misuse(
        'value',
        `a number of ${unit}, 0 or more`,
        value,
        typeof value === 'number' ? RangeError : TypeError,
      );
    }
    super(new Native({ kind: 'rateDrop', period, value }));
  }
}
