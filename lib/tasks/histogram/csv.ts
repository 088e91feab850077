import type { Histogram } from './result';
import { CHANNEL_KEYS } from './spectrum';

/** The header, and then the lines of one channel at a time. */
export function* csvLines({ edges, channels }: Histogram): Generator<string> {
  yield `${CHANNEL_KEYS.join()},low,high,count,life_time_sec,rate_hz\n`;
  const bounds = Array.from(edges.subarray(1), (high, bin) => `${edges[bin]},${high}`);
  for (const channel of channels) {
    const name = CHANNEL_KEYS.map((key) => channel[key]).join();
    const seconds = channel.life_time_sec;
    const line = (bin: string, count: number): string =>
      `${name},${bin},${count},${seconds},${seconds > 0 ? count / seconds : NaN}\n`;
    yield (
      line(`-Infinity,${edges[0]}`, channel.underflow) +
      bounds.map((bin, i) => line(bin, channel.counts[i])).join('') +
      line(`${edges.at(-1)},Infinity`, channel.overflow) +
      line('NaN,NaN', channel.nan)
    );
  }
}
