import type { ConfigValues } from '../writer/values';
import { germaniumPulse } from './germanium-pulse';
import type { Random } from './random';
import { thoriumEnergy } from './thorium';

/** The simulated germanium channels give this many ADC counts for each keV. */
export const COUNTS_PER_KEV = 8;

/** What sets one kind of run apart. */
export interface Detector {
  defaults: { channels: number; samples: number; rate: number };
  channelsPerCard: number;
  baseline: number;
  /** The standard deviations, in ADC counts, of white noise and of noise that changes over about ten samples. */
  noise: { white: number; slow: number };
  firmware(samples: number): Required<Pick<ConfigValues, 'adcbits' | 'blprecision' | 'sumlength'>>;
  /** One pulse of a channel, for an amplitude of 1. Each call may give another shape. */
  pulse(samples: number, trigger: number, channel: number, random: Random): Float32Array;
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
  noise: { white: 6, slow: 4 },
  firmware: () => ({ adcbits: 16, blprecision: 1, sumlength: 1 }),
  pulse: germaniumPulse,
  multiplicity: (channels, random) => (channels > 1 && random.uniform() < 0.1 ? 2 : 1),
  amplitude: (random) => COUNTS_PER_KEV * thoriumEnergy(random),
  storedEnergy: (_, amplitude) => amplitude,
};

const PMT_PRECISION = 16;
const pmtSumLength = (samples: number): number => Math.min(samples, 32);
const pmtShape = (after: number): number => (after <= 0 ? 0 : (after / 2) ** 2 * Math.exp(2 - after));

const pmt: Detector = {
  defaults: { channels: 24, samples: 128, rate: 2000 },
  channelsPerCard: 24,
  baseline: 250,
  noise: { white: 1.5, slow: 0 },
  firmware: (samples) => ({ adcbits: 12, blprecision: PMT_PRECISION, sumlength: pmtSumLength(samples) }),
  pulse: (samples, trigger) => Float32Array.from({ length: samples }, (_, i) => pmtShape(i - trigger)),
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
