import type { NativeChannel } from '../../native/histogram';
import { addCounts, type AutoBinning, coveringBinning, describeBinning } from './binning';
import { describeRecipe, requireSamePulse } from './recipe';
import type { HistogramValues } from './result';
import { CHANNEL_KEYS, compareChannels } from './spectrum';

const describe = (part: HistogramValues): string => `${describeRecipe(part)} with ${describeBinning(part.binning)}`;

export function merge(parts: readonly HistogramValues[]): HistogramValues {
  const [first] = parts;
  const other = parts.find((part) => describe(part) !== describe(first));
  if (other) throw new RangeError(`a histogram of ${describe(other)} cannot be merged with one of ${describe(first)}`);
  for (const part of parts) requireSamePulse(first, part);
  const binning =
    first.binning.kind === 'auto' ? coveringBinning(parts.map((part) => part.binning as AutoBinning)) : first.binning;
  const sums: Map<string, NativeChannel> = new Map();
  for (const part of parts) {
    for (const channel of part.channels) {
      const key = CHANNEL_KEYS.map((name) => channel[name]).join();
      let sum = sums.get(key);
      if (sum) {
        sum.underflow += channel.underflow;
        sum.overflow += channel.overflow;
        sum.nan += channel.nan;
        sum.run_time_nsec += channel.run_time_nsec;
        sum.dead_time_nsec += channel.dead_time_nsec;
      } else {
        sums.set(key, (sum = { ...channel, counts: new Float64Array(binning.bins) }));
      }
      addCounts(sum.counts, binning, channel.counts, part.binning);
    }
  }
  const lost_bytes = parts.reduce((sum, part) => sum + part.lost_bytes, 0);
  return { ...first, binning, lost_bytes, channels: [...sums.values()].sort(compareChannels) };
}
