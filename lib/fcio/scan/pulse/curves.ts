import { checkInteger, misuse } from '../../../common/arguments';
import { native } from '../../../native';
import { Limits } from '../../constants';
import type { Config } from '../../records/config';
import type { PulseField } from '../fields';
import { checkPulseOptions, type PulseOptions } from './parameters';
import { inSamples, optionsForStream, toNative, withDefaults } from './resolve';

/** Where a waveform comes from. */
export interface PulseTrace {
  /** The Config of its event. */
  config: Config;
  /** The trace's number in that Config. */
  trace_idx: number;
  /** The trace's baseline, as the FPGA measured it. */
  fpga_baseline: number;
}

/** The steps of signal processing for one waveform. */
export interface PulseCurves {
  /** The samples minus the baseline, with the decay undone. */
  pole_zero: Float64Array;
  /** The trapezoidal filter of that curve. */
  trapezoid: Float64Array;
  /** The pulse fields, as `scan` gives them. */
  values: Record<PulseField, number>;
}

/**
 * Processes one waveform as `scan` does, and also gives the curves. Nothing is estimated here, so take `pulse` from
 * `estimatePulse`. A value or curve that depends on a missing parameter is NaN.
 */
export function pulseCurves(samples: Uint16Array, trace: PulseTrace, pulse: PulseOptions): PulseCurves {
  if (!(samples instanceof Uint16Array)) throw misuse('samples', 'a Uint16Array', samples);
  if (typeof trace?.config?.adcbits !== 'number' || typeof trace.fpga_baseline !== 'number') {
    throw misuse('trace', 'an object with config, trace_idx and fpga_baseline', trace);
  }
  if (pulse === undefined) throw misuse('pulse', 'an object of pulse parameters', pulse);
  const { config, fpga_baseline } = trace;
  const trace_idx = checkInteger('trace.trace_idx', trace.trace_idx, 0, Limits.MaxChannels - 1);
  const given = inSamples(optionsForStream(checkPulseOptions(pulse), config), config);
  const parameters = given.rise === undefined ? given : withDefaults(given, ['flat', 'pickoff']);
  return native.analysePulse(
    samples,
    { adcbits: config.adcbits, trace_idx, fpga_baseline },
    toNative(parameters),
  ) as PulseCurves;
}
