// This folder settles the parameters of the pulse fields before a scan starts; native/scan/pulse then applies them.
//
// parameters.ts checks what the user gave. If something is missing or is a time, survey.ts reads the start of the
// inputs, stream-estimate.ts finds the trigger position and the decay constants, and resolve.ts fills in the lengths.
// It is done once for all inputs, and whatever events or rows are selected, so that all rows can be compared.
import { isDeepStrictEqual } from 'node:util';
import type { RunInput } from '../../../io/inputs';
import type { OpenSource } from '../../../io/source';
import { native } from '../../../native';
import type { NativePulseParameters } from '../../../native/scan';
import { SCAN_FIELDS } from '../fields';
import type { ScanPlan } from '../options';
import { PARAMETER_NAMES, type PulseParameters } from './parameters';
import { hasTimes, lengthsNeeded, parametersUsedBy, toNative, withDefaults } from './resolve';
import { runAsync, type Steps } from '../steps';
import type { StreamEstimate } from './stream-estimate';
import { PulseSurvey } from './survey';
import { warn, warnOfUnknownTau, warnOfUnknownTrigger } from './warnings';

function ordered(parameters: PulseParameters): PulseParameters {
  const names = PARAMETER_NAMES.filter((name) => parameters[name] !== undefined);
  return Object.fromEntries(names.map((name) => [name, parameters[name]]));
}

/** One object for all streams. What differs between them goes under `byStream`, and so do channels' numbers. */
function joinStreams(streams: ReadonlyMap<number, PulseParameters>): PulseParameters | undefined {
  const all = [...streams.values()];
  if (all.length <= 1) return all[0];
  const isCommon = ([name, value]: [string, unknown]): boolean =>
    (value === null || typeof value !== 'object') &&
    all.every((other) => isDeepStrictEqual(other[name as keyof PulseParameters], value));
  const part = (parameters: PulseParameters, wantsCommon: boolean): PulseParameters =>
    Object.fromEntries(Object.entries(parameters).filter((entry) => isCommon(entry) === wantsCommon));
  const byStream = Object.fromEntries([...streams].map(([id, parameters]) => [id, part(parameters, false)]));
  return { ...part(all[0], true), byStream };
}

function nativeParametersOf(stream: StreamEstimate, parameters: PulseParameters): NativePulseParameters {
  const { streamid, eventsamples, tracemap, adcbits } = stream.config;
  return {
    ...toNative(parameters),
    streamid,
    ...(stream.needsPulses && { forSamples: eventsamples, forTraces: tracemap.length }),
    ...(stream.hasTimes && { forAdcBits: adcbits }),
  };
}

function requireFit(stream: StreamEstimate, parameters: NativePulseParameters): void {
  try {
    native.requirePulseFit(parameters, stream.config.eventsamples, stream.path);
  } catch (error) {
    const { message } = error as Error;
    const defaults = stream.lengths.filter(
      (name) => stream.given[name] === undefined && message.includes(`${name} is`),
    );
    if (defaults.length === 0) throw error;
    const trigger = Number.isNaN(stream.trigger) ? '' : ` for pulses that rise at sample ${stream.trigger}`;
    throw new RangeError(`${message}. Give ${defaults.join(' and ')}, in place of the default${trigger}`);
  }
}

/**
 * Whether the plan asks for every field there is, and gives no parameters. A program that passes SCAN_FIELDS must work
 * on any file, so it gets NaN and a warning where the default parameters do not fit, in place of an error.
 */
function wantsWhatCanBeHad({ fields, pulseOptions }: ScanPlan): boolean {
  return !pulseOptions && SCAN_FIELDS.every((field) => field === 'waveform' || fields.includes(field));
}

/** The steps of `settlePulse`. `first` is the first of `inputs`, opened. */
export function* settlingPulse(
  plan: ScanPlan,
  inputs: readonly RunInput[],
  first: OpenSource,
  precedesScan: boolean = true,
): Steps<ScanPlan> {
  const used = parametersUsedBy([...plan.fields, ...Object.keys(plan.where ?? {})]);
  if (used.size === 0 || plan.nativePulse) return plan;
  const options = plan.pulseOptions ?? {};
  if (precedesScan && !options.byStream && !hasTimes(options) && (options.tau !== undefined || !used.has('tau'))) {
    const lengths = lengthsNeeded(used, options);
    const pulse = ordered(withDefaults(options as PulseParameters, lengths));
    if (lengths.every((name) => pulse[name] !== undefined)) {
      if (used.has('tau')) warnOfUnknownTau(plan, first.identity.name, pulse);
      return { ...plan, pulse, nativePulse: [toNative(pulse)] };
    }
  }

  const survey = new PulseSurvey(plan, { options, used, channels: plan.channels }, precedesScan);
  yield* survey.read(inputs, first);
  const streams = survey.streams.filter((stream) => stream.hasWaveforms || !survey.isComplete);
  const byStream = new Map<number, PulseParameters>();
  const nativePulse = streams.flatMap((stream) => {
    const parameters = ordered(stream.finish());
    const result = nativeParametersOf(stream, parameters);
    try {
      requireFit(stream, result);
    } catch (error) {
      if (!wantsWhatCanBeHad(plan)) throw error;
      warn(plan, `the pulse fields are NaN, because ${(error as Error).message}`);
      return [];
    }
    byStream.set(stream.config.streamid, parameters);
    const place = streams.length > 1 ? `${stream.path}, stream ${stream.config.streamid}` : stream.path;
    const missing = stream.lengths.filter((name) => parameters[name] === undefined);
    if (missing.length > 0) warnOfUnknownTrigger(plan, place, missing, used.has('tau') && parameters.tau === undefined);
    else if (used.has('tau')) warnOfUnknownTau(plan, place, parameters, survey.isComplete ? stream.seen : undefined);
    return result;
  });
  if (wantsWhatCanBeHad(plan)) nativePulse.push(toNative({}));
  return { ...plan, pulse: joinStreams(byStream), nativePulse };
}

/**
 * Gives the plan with `pulse` and `nativePulse` filled in, for all the inputs of one job. It consumes nothing of
 * `first`. A plan that has no pulse field, or that is settled already, comes back as it is.
 */
export function settlePulse(plan: ScanPlan, first: OpenSource, later: readonly RunInput[] = []): Promise<ScanPlan> {
  return runAsync(settlingPulse(plan, [first, ...later], first));
}
