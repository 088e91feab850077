import { DeadTime, Entry } from '../table';
import { viewOf } from './arrays';
import { countingTo, EventBase } from './event-base';

/** One channel's pulses. */
export type ChannelPulses = [trace_idx: number, flags: Int32Array, times: Float32Array, amplitudes: Float32Array];

/** An event whose traces have been reduced to pulses. Its card and dead-time arrays cover traces 0 to `adcs` - 1. */
export class RecEvent extends EventBase {
  /** The number of pulses in all channels. */
  get totalpulses(): number {
    return this.flags.length;
  }

  /** The number of pulses in each ADC channel. */
  get channel_pulses(): Int32Array {
    return this.cached('channel_pulses', () => viewOf(Int32Array, this.frame(0)));
  }

  /** The pulses' flags, channel after channel. */
  get flags(): Int32Array {
    return this.cached('flags', () => viewOf(Int32Array, this.frame(1)));
  }

  /** The pulses' amplitudes, channel after channel. */
  get amplitudes(): Float32Array {
    return this.cached('amplitudes', () => viewOf(Float32Array, this.frame(2)));
  }

  /** The pulses' times, channel after channel. */
  get times(): Float32Array {
    return this.cached('times', () => viewOf(Float32Array, this.frame(3)));
  }

  /** The pulses of each channel that has any. */
  get pulses(): ChannelPulses[] {
    return this.cached('pulses', () => {
      const pulses: ChannelPulses[] = [];
      let end = 0;
      this.channel_pulses.forEach((count, trace) => {
        const range = [end, (end += count)] as const;
        if (count === 0) return;
        const { flags, times, amplitudes } = this;
        pulses.push([trace, flags.subarray(...range), times.subarray(...range), amplitudes.subarray(...range)]);
      });
      return pulses;
    });
  }

  /** @internal */
  protected override traces(): Uint16Array {
    return this.cached('traces', () => countingTo(this.config.adcs));
  }

  private frame(index: number): Buffer {
    return this.frameAt(Entry.Details + 2 * DeadTime.Values * this.word(Entry.DeadTimeCount) + 2 * index);
  }
}
