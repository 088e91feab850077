// From what the user gave to the parameters of one stream: times become samples, and missing lengths get defaults.
import { native } from '../../../native';
import type { NativePulseParameters } from '../../../native/scan';
import type { Config } from '../../records/config';
import { LENGTH_NAMES, type LengthName, type PulseLength, type PulseOptions, type PulseParameters } from './parameters';
import { nanosecondsOf, roundHalfToEven } from './times';

/** The names of the parameters that `fields` depend on. It is empty if none is a pulse field. */
export function parametersUsedBy(fields: readonly string[]): Set<string> {
  return new Set(
    native.scanFields.flatMap(({ name, pulseParameters }) => (fields.includes(name) ? pulseParameters : [])),
  );
}

/** The lengths among `used`, with the one that subtracting the mean adds. */
export function lengthsNeeded(used: ReadonlySet<string>, { baseline }: PulseOptions): LengthName[] {
  const needsMean = used.has('baseline') && baseline === 'mean';
  return LENGTH_NAMES.filter((name) => used.has(name) || (name === 'baselineSamples' && needsMean));
}

export function hasTimes(options: PulseOptions): boolean {
  const lengths = [
    ...LENGTH_NAMES.map((name) => options[name]),
    options.tau,
    ...Object.values(options.tauByChannel ?? {}),
  ];
  return lengths.some((length) => typeof length === 'string');
}

/** The options that hold for the Config's stream. */
export function optionsForStream({ byStream, ...common }: PulseOptions, { streamid }: Config): PulseOptions {
  return { ...common, ...byStream?.[streamid] };
}

/** Turns the times among one stream's options into samples. */
export function inSamples(options: PulseOptions, config: Config): PulseParameters {
  const convert = (name: string, length: PulseLength): number => {
    if (typeof length === 'number') return length;
    if (config.sampling_period_ns > 0) return nanosecondsOf(length) / config.sampling_period_ns;
    throw new RangeError(
      `pulse.${name} must be in samples, since adcbits ${config.adcbits} has no known sampling period`,
    );
  };
  const convertTau = (tau: PulseLength | null): number | null => (tau === null ? null : convert('tau', tau));
  const result = { ...options } as PulseParameters;
  for (const name of LENGTH_NAMES) {
    if (options[name] !== undefined) result[name] = roundHalfToEven(convert(name, options[name]));
  }
  if (options.tau !== undefined) result.tau = convertTau(options.tau);
  if (options.tauByChannel) {
    const entries = Object.entries(options.tauByChannel).map(([trace, tau]) => [trace, convertTau(tau)] as const);
    result.tauByChannel = Object.fromEntries(entries);
  }
  return result;
}

/**
 * Adds the defaults of the lengths in `names`, for waveforms of `samples` whose pulses rise at `trigger`. A length
 * that depends on an unknown (NaN) trigger stays absent.
 */
export function withDefaults(
  given: PulseParameters,
  names: readonly LengthName[],
  trigger: number = NaN,
  samples: number = NaN,
): PulseParameters {
  const flat = given.flat ?? 188;
  const rise = given.rise ?? Math.min(625, trigger - 125, samples - trigger - flat - 63);
  const defaults: Record<LengthName, number> = {
    baselineSamples: Math.floor(0.8 * trigger),
    rise,
    flat,
    pickoff: rise + Math.round(0.8 * flat),
    tailStart: trigger + Math.floor((samples - trigger) / 4),
    chargeStart: trigger - 63,
    chargeEnd: trigger + 313,
  };
  const result: PulseParameters = { baseline: 'fpga', ...given };
  for (const name of names) if (!Number.isNaN(defaults[name])) result[name] ??= defaults[name];
  return result;
}

// It is worked out here because V8's expm1, unlike the C library's, gives the same bits on every system.
function decayOf(tau: number | null | undefined): number {
  return tau === null ? 0 : -Math.expm1(-1 / (tau ?? NaN));
}

export function toNative(parameters: PulseParameters): NativePulseParameters {
  const { baseline, tau, tauByChannel = {}, channelsWithoutTau = [] } = parameters;
  const named = [...Object.keys(tauByChannel).map(Number), ...channelsWithoutTau];
  const decayByTrace = new Float64Array(named.reduce((end, trace) => Math.max(end, trace + 1), 0)).fill(decayOf(tau));
  for (const trace of channelsWithoutTau) decayByTrace[trace] = NaN;
  for (const [trace, own] of Object.entries(tauByChannel)) decayByTrace[Number(trace)] = decayOf(own);
  const lengths = Object.fromEntries(LENGTH_NAMES.map((name) => [name, parameters[name]]));
  return { ...lengths, subtractsMean: baseline === 'mean', decay: decayOf(tau), decayByTrace };
}
