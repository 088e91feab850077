// A card whose energy filter was not set up still stores a number, such as the baseline, as `fpga_energy`. This file
// finds that out by comparing the number with the heights of the first pulses.
import { abortable } from '../../common/abort';
import type { Warn } from '../../common/warnings';
import { DaqError } from '../../errors';
import type { ScanOptions } from '../../fcio/scan/options';
import { scan } from '../../fcio/scan/scan';
import type { RunInput } from '../../io/inputs';
import { isStandard } from '../../io/peer';
import type { OpenSource } from '../../io/source';

type CheckOptions = Pick<ScanOptions, 'channels' | 'streamid' | 'compression' | 'recover' | 'signal'>;

interface Pulse {
  height: number;
  energy: number;
  /** The energy is 0, or is the waveform's baseline. */
  isBlank: boolean;
}

/** This much of an input is looked at. */
export const CHECKED_BYTES = 4 << 20;
const CHECKED_EVENTS = 10_000;
const LONGEST_PEEK_MS = 500;
const MOST_PULSES = 300;
const FEWEST_PULSES = 5;
const FEWEST_PAIRS = 30;
const PULSE_OVER_NOISE = 20;

/**
 * Of two pulses whose heights differ clearly, the higher one nearly always has the higher energy, whatever the gain.
 * For an unrelated number that holds half of the time.
 */
function isFalse(all: readonly Pulse[]): boolean {
  // The 16-bit firmware stores 0 for a trace that did not trigger.
  const pulses = all.some(({ energy }) => energy !== 0) ? all.filter(({ energy }) => energy !== 0) : all;
  if (pulses.length < FEWEST_PULSES) return false;
  if (pulses.filter(({ isBlank }) => isBlank).length > 0.8 * pulses.length) return true;
  let [pairs, agreeing] = [0, 0];
  for (const high of pulses) {
    for (const low of pulses) {
      if (high.height < 2 * low.height) continue;
      pairs++;
      if (high.energy > low.energy) agreeing++;
    }
  }
  return pairs >= FEWEST_PAIRS && agreeing < 0.65 * pairs;
}

/** For each stream that has waveforms among the first events, whether its `fpga_energy` is clearly no energy. */
export async function findFalseEnergy(
  input: string | Uint8Array,
  options: CheckOptions = {},
): Promise<Map<number, boolean>> {
  const fields = ['fpga_energy', 'wf_amplitude', 'wf_baseline', 'wf_noise'] as const;
  const byStream = new Map<number, Pulse[]>();
  try {
    // The range ends the search in a file whose events have no samples, and so give no batches.
    const batches = scan(input, { ...options, fields, events: [0, CHECKED_EVENTS], threads: 1, onDamage: () => {} });
    for await (const { columns, config, scanned_bytes } of batches) {
      const pulses = byStream.get(config.streamid) ?? [];
      byStream.set(config.streamid, pulses);
      for (let row = 0; row < columns.wf_noise.length && pulses.length < MOST_PULSES; row++) {
        const [height, energy] = [columns.wf_amplitude[row], columns.fpga_energy[row]];
        const noise = Math.max(columns.wf_noise[row], 1);
        const isBlank = energy === 0 || Math.abs(energy - columns.wf_baseline[row]) < 3 * noise;
        if (height > PULSE_OVER_NOISE * noise) pulses.push({ height, energy, isBlank });
      }
      if (scanned_bytes >= CHECKED_BYTES) break;
    }
  } catch (error) {
    // Bad data and a missing stream are reported by whoever reads the whole input.
    if (!(error instanceof DaqError || error instanceof RangeError)) throw error;
  }
  return new Map(Array.from(byStream, ([streamid, pulses]) => [streamid, isFalse(pulses)]));
}

/** Returns whether it has warned. `source` is `input` opened, and nothing of it is consumed. */
export async function warnOfFalseEnergy(
  input: RunInput,
  { handle, identity }: OpenSource,
  { channels, streamid, compression, recover, signal }: CheckOptions,
  warn: Warn,
): Promise<boolean> {
  const canReopen =
    input instanceof Uint8Array || (typeof input === 'string' && !identity.isStream && !isStandard(input));
  const start = canReopen
    ? input
    : (await abortable(handle, signal, () => handle.lookAheadAsync(CHECKED_BYTES, LONGEST_PEEK_MS))).bytes;
  const options = { channels, streamid, recover, signal, compression: canReopen ? compression : undefined };
  const verdicts = await findFalseEnergy(start, options);
  const streams = [...verdicts].flatMap(([id, isFalseEnergy]) => (isFalseEnergy ? id : []));
  if (streams.length === 0) return false;
  const place = identity.name + (verdicts.size > 1 ? `, stream ${streams.join(' and ')}` : '');
  warn(
    `${place}: fpga_energy does not follow the height of the pulses, so it is no energy; ` +
      "measure the energy from the waveforms with --field trapEmax, or field: 'trapEmax'",
  );
  return true;
}
