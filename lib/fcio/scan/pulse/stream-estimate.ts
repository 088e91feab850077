// The estimates of docs/formats/pulse.md, for one stream: the trigger position, and each channel's decay constant.
import type { Config } from '../../records/config';
import type { Batch } from '../file-scan';
import type { LengthName, PulseOptions, PulseParameters } from './parameters';
import { hasTimes, inSamples, lengthsNeeded, optionsForStream, withDefaults } from './resolve';

/** The fields that `StreamEstimate` needs. */
export const ESTIMATE_FIELDS = ['trace_idx', 'fpga_baseline', 'wf_max', 'wf_baseline', 'wf_noise', 'waveform'] as const;
export type EstimateBatch = Batch<(typeof ESTIMATE_FIELDS)[number]>;

/** What is to be worked out. */
export interface PulseRequest {
  options: PulseOptions;
  /** The names of the parameters that the fields depend on. */
  used: ReadonlySet<string>;
  channels: readonly number[] | undefined;
}

interface UsablePulse {
  trace: number;
  samples: Uint16Array;
  fpgaBaseline: number;
  halfHeight: number;
}

const ENOUGH_PULSES = 100;
const LEAST_HEIGHT_OVER_NOISE = 100;
const SATURATED = 65520;

function median(values: readonly number[]): number {
  const sorted = Float64Array.from(values).sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The tau that makes the corrected tail level. It is Infinity if the tail does not fall. */
function tauOf({ samples, fpgaBaseline }: UsablePulse, parameters: PulseParameters): number {
  const { baseline, baselineSamples = 0, tailStart = 0 } = parameters;
  const mean = (): number => samples.subarray(0, baselineSamples).reduce((a, b) => a + b, 0) / baselineSamples;
  const level = baseline === 'mean' ? mean() : fpgaBaseline;
  const middle = (tailStart + samples.length - 1) / 2;
  let [sum, slopeOfValues, slopeOfSums] = [0, 0, 0];
  for (let i = 0; i < samples.length; i++) {
    const value = samples[i] - level;
    if (i >= tailStart) {
      slopeOfValues += (i - middle) * value;
      slopeOfSums += (i - middle) * sum;
    }
    sum += value;
  }
  const decay = -slopeOfValues / slopeOfSums;
  return decay > 0 && decay < 1 ? -1 / Math.log1p(-decay) : Infinity;
}

function medianTau(taus: readonly number[] = []): number | undefined {
  const tau = median(taus);
  return Number.isFinite(tau) ? Number(tau.toPrecision(6)) : undefined;
}

/** Takes a stream's waveforms until it has seen enough pulses. */
export class StreamEstimate {
  /** The selected channels that have had a waveform. */
  readonly seen: Set<number> = new Set();
  readonly lengths: readonly LengthName[];
  readonly given: PulseParameters;
  readonly hasTimes: boolean;
  /** False if the user gave everything that is needed. */
  readonly needsPulses: boolean;
  /** Where the pulses rise. It is NaN until enough have come or `finish` is called, and if there is none. */
  trigger: number = NaN;
  hasWaveforms: boolean = false;

  private readonly selected: ReadonlySet<number> | undefined;
  /** The decay constants of the pulses so far, for each channel that needs one. */
  private readonly taus: Map<number, number[]> = new Map();
  private readonly firstPulses: UsablePulse[] = [];
  private fit: PulseParameters | undefined;

  constructor(
    readonly config: Config,
    readonly path: string,
    { options, used, channels }: PulseRequest,
  ) {
    const own = optionsForStream(options, config);
    this.hasTimes = hasTimes(own);
    const given = (this.given = inSamples(own, config));
    this.lengths = lengthsNeeded(used, given);
    this.selected = channels && new Set(channels);
    if (used.has('tau') && given.tau === undefined) {
      for (const trace of config.tracemap.keys()) {
        if (this.isSelected(trace) && given.tauByChannel?.[trace] === undefined) this.taus.set(trace, []);
      }
    }
    const known = withDefaults(given, this.lengths);
    this.needsPulses = this.taus.size > 0 || this.lengths.some((name) => known[name] === undefined);
  }

  get hasPulses(): boolean {
    return this.firstPulses.length > 0;
  }

  get hasEnough(): boolean {
    if (!this.needsPulses) return true;
    return this.fit !== undefined && [...this.taus.values()].every((taus) => taus.length >= ENOUGH_PULSES);
  }

  isSelected(trace: number): boolean {
    return this.selected?.has(trace) ?? true;
  }

  /** Takes the first `rows` of a batch of this stream. */
  add({ columns, config }: EstimateBatch, rows: number): void {
    if (config.eventsamples !== this.config.eventsamples) return;
    this.hasWaveforms = true;
    const { trace_idx, fpga_baseline, wf_max, wf_baseline, wf_noise, waveform } = columns;
    // wf_noise is the population's standard deviation, and the rule is stated for that of a sample.
    const early = Math.floor(config.eventsamples / 10);
    const leastRatio = LEAST_HEIGHT_OVER_NOISE * Math.sqrt(early / (early - 1));
    for (let row = 0; row < rows; row++) {
      const trace = trace_idx[row];
      if (this.isSelected(trace)) this.seen.add(trace);
      const isHigh = wf_noise[row] > 0 && wf_max[row] - wf_baseline[row] > leastRatio * wf_noise[row];
      if (!isHigh || wf_max[row] >= SATURATED) continue;
      const halfHeight = (wf_baseline[row] + wf_max[row]) / 2;
      this.addPulse({ trace, samples: waveform.row(row), fpgaBaseline: fpga_baseline[row], halfHeight });
    }
  }

  /** The parameters that were given, with those that are needed and could be estimated. */
  finish(): PulseParameters {
    if (!this.fit && this.hasPulses) this.findTrigger();
    const parameters = withDefaults(this.given, this.lengths, this.trigger, this.config.eventsamples);
    if (this.taus.size === 0) return parameters;
    const tauByChannel = { ...parameters.tauByChannel };
    const usable: number[][] = [];
    for (const [trace, taus] of this.taus) {
      const tau = medianTau(taus);
      if (tau === undefined) continue;
      tauByChannel[trace] = tau;
      usable.push(taus);
    }
    parameters.tau = medianTau(usable.flat());
    const lacking = [...this.config.tracemap.keys()].filter((trace) => tauByChannel[trace] === undefined);
    parameters.channelsWithoutTau = lacking.length > 0 ? lacking : undefined;
    // With one channel, an entry of its own would only hide a later change to `tau`.
    if (this.config.tracemap.length > 1 && usable.length > 0) parameters.tauByChannel = tauByChannel;
    return parameters;
  }

  // The trigger position comes from all channels, so that a row's values do not depend on which are selected.
  private addPulse(pulse: UsablePulse): void {
    if (this.fit) {
      const taus = this.taus.get(pulse.trace);
      if (taus && taus.length < ENOUGH_PULSES) taus.push(tauOf(pulse, this.fit));
    } else if (this.firstPulses.push({ ...pulse, samples: pulse.samples.slice() }) === ENOUGH_PULSES) {
      this.findTrigger();
    }
  }

  private findTrigger(): void {
    const rises = this.firstPulses.map(({ samples, halfHeight }) => samples.findIndex((value) => value > halfHeight));
    this.trigger = Math.floor(median(rises));
    this.fit = withDefaults(this.given, ['baselineSamples', 'tailStart'], this.trigger, this.config.eventsamples);
    for (const pulse of this.firstPulses) this.addPulse(pulse);
  }
}
