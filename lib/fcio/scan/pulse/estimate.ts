import { checkOptions } from '../../../common/arguments';
import { listRuns } from '../../../io/inputs';
import { OpenSource } from '../../../io/source';
import { type Source, SOURCE_OPTIONS } from '../../reader/options';
import { PULSE_FIELDS } from '../fields';
import { checkScanOptions, type ScanOptions } from '../options';
import type { PulseParameters } from './parameters';
import { settlingPulse } from './settle';
import { runAsync } from '../steps';

/** The options of `estimatePulse`. They mean the same as those of `scan`. What `pulse` gives is kept. */
export type EstimatePulseOptions = Pick<
  ScanOptions,
  (typeof SOURCE_OPTIONS)[number] | 'pulse' | 'channels' | 'threads' | 'onWarning'
>;

/**
 * Estimates the parameters of the pulse fields, as `scan` does for those that are left out. Pass the result as `pulse`
 * to treat several runs alike. It takes the first 100 usable pulses of each channel, from at most 1 GiB of samples of
 * files, or 32 MiB of a pipe or a socket. A channel that has none is listed in `channelsWithoutTau`, with a warning.
 */
export async function estimatePulse(
  sources: Source | readonly Source[],
  options: EstimatePulseOptions = {},
): Promise<PulseParameters> {
  checkOptions(options, [...SOURCE_OPTIONS, 'pulse', 'channels', 'threads', 'onWarning']);
  const plan = checkScanOptions({ ...options, fields: PULSE_FIELDS });
  const inputs = listRuns(sources, { onWarning: plan.onWarning }).flat();
  const first = inputs[0] instanceof OpenSource ? inputs[0] : await OpenSource.openAsync(inputs[0], plan, plan.signal);
  try {
    const { pulse } = await runAsync(settlingPulse(plan, inputs, first, false));
    if (!pulse) throw new RangeError(`${first.identity.name} has no waveforms to estimate pulse parameters from`);
    return pulse;
  } finally {
    first.close();
  }
}
