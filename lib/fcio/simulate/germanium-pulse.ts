// The signal of a germanium detector behind a charge-sensitive preamplifier. Lengths are in samples of 16 ns.
import type { Random } from './random';

/** Channels that are this far apart have the same preamplifier. */
export const PREAMPLIFIERS = 6;

const MULTI_SITE_CHANCE = 0.4;
const LONGEST_DELAY = 50;

/** The decay constant of a channel: 80 µs for the first, and a little more for each of the next. */
function tauOf(channel: number): number {
  return 5000 + 200 * (channel % PREAMPLIFIERS);
}

/** The share of one deposit's charge that has arrived: a little while it drifts, and the rest near the contact. */
function collected(after: number, drift: number): number {
  const drifted = Math.min(Math.max(1 + after / drift, 0), 1);
  return 0.15 * drifted ** 2 + 0.85 / (1 + Math.exp(-after / 3));
}

/**
 * A pulse whose whole charge is 1. The preamplifier's output decays while the charge still arrives, so a slow pulse
 * peaks lower. A trapezoid after pole-zero correction gives 1 for every shape.
 */
export function germaniumPulse(samples: number, trigger: number, channel: number, random: Random): Float32Array {
  const drift = 10 + 40 * random.uniform();
  const lateShare = random.uniform() < MULTI_SITE_CHANCE ? 0.2 + 0.3 * random.uniform() : 0;
  const delay = 10 + (LONGEST_DELAY - 10) * random.uniform();
  const kept = Math.exp(-1 / tauOf(channel));
  let [output, before] = [0, 0];
  return Float32Array.from({ length: samples }, (_, i) => {
    const after = i - trigger;
    const charge = (1 - lateShare) * collected(after, drift) + lateShare * collected(after - delay, drift + delay);
    output = kept * output + charge - before;
    before = charge;
    return output;
  });
}
