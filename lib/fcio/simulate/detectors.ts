import type { ConfigValues } from '../writer/values';
import type { Random } from './random';
import { thoriumEnergy } from './thorium';

/** The simulated germanium channels give this many ADC counts for each keV. */
export const COUNTS_PER_KEV = 8;

/** What sets one kind of run apart. */
export interface Detector {
  defaults: { channels: number; samples: number; rate: number };
  channelsPerCard: number;
  baseline: number;
  noise: number;
  firmware(samples: number): Required<Pick<ConfigValues, 'adcbits' | 'blprecision' | 'sumlength'>>;
  /** A pulse of height 1, `after` samples from the trigger. */
  shape(after: number): number;
  /** How many channels a trigger has pulses in. */
  multiplicity(channels: number, random: Random): number;
  amplitude(random: Random): number;
  /** What the FPGA stores as a trace's energy. */
  storedEnergy(samples: Uint16Array, amplitude: number, trigger: number): number;
}

const germanium: Detector = {
  defaults: { channels: 6, samples: 1836, rate: 500 },
  channelsPerCard: 6,
  baseline: 12000,
  noise: 5,
  firmware: () => ({ adcbits: 16, blprecision: 1, sumlength: 1 }),
  // The charge is collected in about 400 ns, and the preamplifier lets it go in 400 µs.
  shape: (after) => Math.exp(-Math.max(after - 30, 0) / 25000) / (1 + Math.exp(-after / 4)),
  multiplicity: (channels, random) => (channels > 1 && random.uniform() < 0.1 ? 2 : 1),
  amplitude: (random) => COUNTS_PER_KEV * thoriumEnergy(random),
  storedEnergy: (_, amplitude) => amplitude,
};

const PMT_PRECISION = 16;
const pmtSumLength = (samples: number): number => Math.min(samples, 32);

const pmt: Detector = {
  defaults: { channels: 24, samples: 128, rate: 2000 },
  channelsPerCard: 24,
  baseline: 250,
  noise: 1.5,
  firmware: (samples) => ({ adcbits: 12, blprecision: PMT_PRECISION, sumlength: pmtSumLength(samples) }),
  shape: (after) => (after <= 0 ? 0 : (after / 2) ** 2 * Math.exp(2 - after)),
  multiplicity: (channels, random) => Math.min(channels, 1 + Math.floor(random.exponential(channels / 8))),
  amplitude(random) {
    const photoelectrons = 1 + Math.floor(random.exponential(1.5));
    return Math.max(4, random.normal(30 * photoelectrons, 7 * Math.sqrt(photoelectrons)));
  },
  storedEnergy(samples, _, trigger) {
    const length = pmtSumLength(samples.length);
    const first = Math.min(Math.max(trigger - 4, 0), samples.length - length);
    let sum = 0;
    for (let i = first; i < first + length; i++) sum += samples[i];
    return (sum * Math.min(length, PMT_PRECISION)) / length;
  },
};

export const DETECTORS = { germanium, pmt } as const;
