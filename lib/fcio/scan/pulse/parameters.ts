import { checkChoice, checkIntegers, misuse } from '../../../common/arguments';
import { Limits } from '../../constants';
import { nanosecondsOf } from './times';

/** A number of samples, or a time with one of the units ns, us, µs, ms and s, such as `'10us'`. */
export type PulseLength = number | string;

/** The parameters of the pulse fields. Whatever is left out is estimated from the first pulses. */
export interface PulseOptions<Length extends PulseLength = PulseLength> {
  /** What is subtracted from the samples: `fpga_baseline` (the default), or the mean of the first `baselineSamples`. */
  baseline?: 'fpga' | 'mean';
  /** How many of the first samples give `bl_mean`, `bl_std` and `bl_slope`. */
  baselineSamples?: Length;
  /** The decay constant of the channels that have none of their own. `null` leaves the decay uncorrected. */
  tau?: Length | null;
  /** The length of each of the trapezoid's two averages. */
  rise?: Length;
  /** The gap between those averages. */
  flat?: Length;
  /** How long after `tp_0` the trapezoid is read for `trapEftp`. */
  pickoff?: Length;
  /** The first sample of the tail that gives `pz_slope` and `pz_std`. */
  tailStart?: Length;
  /** The first sample that `charge` adds up. */
  chargeStart?: Length;
  /** The sample after the last that `charge` adds up. */
  chargeEnd?: Length;
  /** Decay constants by `trace_idx`. They take the place of `tau`. */
  tauByChannel?: Readonly<Record<number, Length | null>>;
  /** Channels whose decay constant is unknown. They get NaN, where otherwise they would be given `tau`. */
  channelsWithoutTau?: readonly number[];
  /** Parameters that hold for one stream only, by `streamid`. Each takes the place of the one of its name above. */
  byStream?: Readonly<Record<number, Omit<PulseOptions<Length>, 'byStream'>>>;
}

/** Parameters as they were used, with all lengths in samples. They are plain JSON, and valid as `pulse` again. */
export type PulseParameters = PulseOptions<number>;

/** The lengths that are whole numbers of samples. */
export const LENGTH_NAMES = [
  'baselineSamples',
  'rise',
  'flat',
  'pickoff',
  'tailStart',
  'chargeStart',
  'chargeEnd',
] as const;
export type LengthName = (typeof LENGTH_NAMES)[number];

type Check = (name: string, value: unknown) => unknown;

function checkLength(name: string, value: unknown): unknown {
  if (typeof value === 'string' ? nanosecondsOf(value) >= 0 : Number.isSafeInteger(value)) return value;
  const Kind = typeof value === 'number' || typeof value === 'string' ? RangeError : TypeError;
  throw misuse(name, "a whole number of samples, or a time with a unit such as '10us'", value, Kind);
}

function checkTau(name: string, value: unknown): unknown {
  const size = typeof value === 'string' ? nanosecondsOf(value) : value;
  if (value === null || (typeof size === 'number' && size > 0 && size < Infinity)) return value;
  const takes = "a number of samples above 0, a time with a unit such as '400us', or null for no correction";
  throw misuse(name, takes, value, typeof size === 'number' ? RangeError : TypeError);
}

function entriesOf(name: string, value: unknown, takes: string): [string, unknown][] {
  if (Object.prototype.toString.call(value) !== '[object Object]') throw misuse(name, takes, value);
  return Object.entries(value as object).filter(([, member]) => member !== undefined);
}

/** The check of an object whose keys are the integers from `min` to `max`. */
function keyedBy(field: string, min: number, max: number, check: Check): Check {
  return (name, value) => {
    const entries = entriesOf(name, value, `an object whose keys are values of ${field}`).map(([key, member]) => {
      if (String(Math.trunc(Number(key))) === key && Number(key) >= min && Number(key) <= max) {
        return [key, check(`${name}[${key}]`, member)];
      }
      throw misuse(`a key of ${name}`, `a ${field}, from ${min} to ${max}`, key, RangeError);
    });
    return Object.fromEntries(entries);
  };
}

function objectOf(checks: Record<string, Check>): Check {
  return (name, value) => {
    const entries = entriesOf(name, value, 'an object of pulse parameters').map(([key, member]) => {
      if (Object.hasOwn(checks, key)) return [key, checks[key](`${name}.${key}`, member)];
      throw new TypeError(`${name} has no '${key}'; it takes ${Object.keys(checks).join(', ')}`);
    });
    return Object.fromEntries(entries);
  };
}

const STREAM_CHECKS: Record<Exclude<keyof PulseOptions, 'byStream'>, Check> = {
  baseline: (name, value) => checkChoice(name, value, ['fpga', 'mean']),
  baselineSamples: checkLength,
  tau: checkTau,
  rise: checkLength,
  flat: checkLength,
  pickoff: checkLength,
  tailStart: checkLength,
  chargeStart: checkLength,
  chargeEnd: checkLength,
  tauByChannel: keyedBy('trace_idx', 0, Limits.MaxChannels - 1, checkTau),
  channelsWithoutTau: (name, value) => checkIntegers(name, value, 0, Limits.MaxChannels - 1),
};

/** The names of one stream's parameters, in the order in which they are written. */
export const PARAMETER_NAMES = Object.keys(STREAM_CHECKS) as (keyof typeof STREAM_CHECKS)[];

/** A checked copy. Whether the lengths fit is checked later, once the waveforms' length is known. */
export function checkPulseOptions(pulse: unknown = {}, name: string = 'pulse'): PulseOptions {
  const byStream = keyedBy('streamid', -(2 ** 31), 2 ** 31 - 1, objectOf(STREAM_CHECKS));
  return objectOf({ ...STREAM_CHECKS, byStream })(name, pulse) as PulseOptions;
}
