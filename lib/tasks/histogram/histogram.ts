import { abortable } from '../../common/abort';
import { checkChoice, checkOptions, misuse } from '../../common/arguments';
import { DamageLog, unfinishedRecord } from '../../common/damage';
import { OpenSource } from '../../io/source';
import { checkListener, requireFiles, type ScanProgress, totalBytesOf } from '../../common/progress';
import { checkSources, missingStream, type Source, SOURCE_OPTIONS } from '../../fcio/reader/options';
import { COLUMN_TYPES } from '../../fcio/scan/fields';
import { checkScanOptions, type ScanOptions, type ScanPlan } from '../../fcio/scan/options';
import { native } from '../../native';
import type { NativeHistogram } from '../../native/histogram';
import { type Binning, checkBinning, edgesOf, finestExponent, SCALAR_FIELDS, type ScalarField } from './binning';
import { Histogram } from './result';

/** What `onProgress` is given. */
export interface HistogramProgress extends ScanProgress {
  /** The histogram of what has been counted by now. It can be called at any later time too, even after an abort. */
  snapshot(): Histogram;
}

/** The options of `histogram`. Those that `scan` has mean the same. */
export interface HistogramOptions extends Omit<ScanOptions, 'fields' | 'reuse'> {
  /** What to count: any field of `scan` but `waveform`. */
  field: ScalarField;
  /** The first and last edge. Without it the bins follow the data, and hold every finite value. */
  range?: readonly [low: number, high: number];
  /** The number of bins in `range`. Without a range, the most that there may be: 4096 by default. */
  bins?: number;
  /** Called about ten times a second while the histogram fills, and once when it is full. */
  onProgress?: (progress: HistogramProgress) => void;
  /** @internal Commands open their peers in a way of their own. */
  open?: (peer: string, signal: AbortSignal) => Promise<OpenSource>;
}

const SCAN_OPTIONS = [...SOURCE_OPTIONS, 'channels', 'events', 'baselineSamples', 'threads', 'chunkBytes'] as const;
const BASELINE_FIELDS: readonly ScalarField[] = ['wf_baseline', 'wf_noise', 'wf_amplitude'];
const PROGRESS_MS = 100;

/** One histogram while it fills. */
class Filling {
  private readonly handle: NativeHistogram;
  private readonly damage: DamageLog;
  private bytesOfEarlierInputs: number = 0;

  constructor(
    private readonly field: ScalarField,
    private readonly binning: Binning,
    private readonly plan: ScanPlan,
  ) {
    this.damage = new DamageLog(plan);
    this.handle = new native.Histogram({
      ...plan,
      sample: new COLUMN_TYPES[field](0),
      edges: binning.kind === 'fixed' ? edgesOf(binning) : undefined,
      mostBins: binning.kind === 'auto' ? binning.most_bins : 0,
      finestExponent: finestExponent(field),
    });
  }

  get scannedBytes(): number {
    return this.bytesOfEarlierInputs + this.handle.offset();
  }

  async add(input: string | Uint8Array | OpenSource, signal: AbortSignal): Promise<void> {
    const { handle, plan } = this;
    const source = input instanceof OpenSource ? input : await OpenSource.openAsync(input, plan, signal);
    const { name } = source.identity;
    this.bytesOfEarlierInputs = this.scannedBytes;
    try {
      handle.open(source.handle, source.timeout);
      let stop;
      do {
        stop = await abortable(handle, signal, () => handle.fillAsync());
        for (const error of stop.damage) this.damage.report(error);
      } while (!stop.isOver);
      if (stop.heldBytes > 0) this.damage.report(unfinishedRecord(name, handle.offset(), stop.heldBytes));
      const lacksStream = !stop.hasSeenConfig && plan.endEvent !== 0;
      if (plan.streamid !== undefined && lacksStream) throw missingStream(name, plan.streamid);
    } finally {
      handle.close();
    }
  }

  snapshot(): Histogram {
    const { field, binning } = this;
    const { channels, exponent, firstBin, bins } = this.handle.snapshot();
    const width = 2 ** exponent;
    return new Histogram({
      field,
      baseline_samples: (BASELINE_FIELDS.includes(field) && this.plan.baselineSamples) || null,
      lost_bytes: this.damage.entries.reduce((sum, error) => sum + error.lost_bytes, 0),
      binning: binning.kind === 'auto' ? { ...binning, bins, low: firstBin * width, width } : binning,
      channels,
    });
  }
}

/**
 * Counts the values of one field for each channel, with each channel's live time. All the work is native, and an
 * uncompressed file is read on all cores. An input ends at its end or at `timeout`.
 */
export async function histogram(sources: Source | readonly Source[], options: HistogramOptions): Promise<Histogram> {
  if (options === undefined) throw misuse('options', 'an object with a field', options);
  const known = ['field', 'range', 'bins', 'onProgress', 'open', ...SCAN_OPTIONS] as const;
  const { field, range, bins, onProgress, open, ...scanOptions } = checkOptions(options, known);
  const binning = checkBinning(checkChoice('field', field, SCALAR_FIELDS), bins, range);
  const plan = checkScanOptions({ ...scanOptions, fields: [field] });
  const inputs = checkSources(sources);
  const total_bytes = checkListener('onProgress', onProgress) && totalBytesOf(inputs);
  if (inputs.length > 1 && plan.timeout === undefined) requireFiles(inputs);
  plan.signal?.throwIfAborted();

  const filling = new Filling(field, binning, plan);
  const report = (): void =>
    onProgress?.({ scanned_bytes: filling.scannedBytes, total_bytes, snapshot: () => filling.snapshot() });
  // What the listener throws ends the work as an abort does.
  const stopper = new AbortController();
  const abort = (): void => stopper.abort(plan.signal?.reason);
  const timer = setInterval(() => {
    try {
      if (!stopper.signal.aborted) report();
    } catch (error) {
      stopper.abort(error);
    }
  }, PROGRESS_MS);
  plan.signal?.addEventListener('abort', abort);
  try {
    for (const input of inputs) {
      await filling.add(open && typeof input === 'string' ? await open(input, stopper.signal) : input, stopper.signal);
    }
    stopper.signal.throwIfAborted();
  } finally {
    clearInterval(timer);
    plan.signal?.removeEventListener('abort', abort);
  }
  report();
  return filling.snapshot();
}
