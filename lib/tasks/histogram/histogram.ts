import { checkBoolean, checkOptions, misuse } from '../../common/arguments';
import { checkListener, type ScanProgress, totalBytesOf } from '../../common/progress';
import { type Warn, warnerOf } from '../../common/warnings';
import { type Source, SOURCE_OPTIONS } from '../../fcio/reader/options';
import type { ScanOptions } from '../../fcio/scan/options';
import { listRuns, requireInputs, type RunInput } from '../../io/inputs';
import type { FrameLayout } from '../../rogue/frames/layout';
import type { ScalarField } from './binning';
import { ScanCounter } from './count-scan';
import type { Histogram } from './result';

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
  /** Whether to wait at the end of a file for it to grow. By default it waits only if there is a `timeout`. */
  follow?: boolean;
  /** Called about ten times a second while the histogram fills, and once when it is full. */
  onProgress?: (progress: HistogramProgress) => void;
}

/** The options of `histogram` for Rogue data. `channels` and `events` select Rogue channels and data records. */
export interface LayoutHistogramOptions extends Omit<
  HistogramOptions,
  'field' | 'baselineSamples' | 'pulse' | 'where' | 'streamid' | 'compression'
> {
  /** The fields of each payload, as for `scanFrames`. */
  layout: FrameLayout | string;
  /** The field of the layout to count, if it has more than one. Of an array, every element is counted. */
  field?: string;
  /** The channel that holds YAML, whose records are passed over. */
  configChannel?: number | 'none';
  /** Passes over the records that do not fit the layout, with a warning. Otherwise the first is an error. */
  skipMisfits?: boolean;
  /** Reads all segments of a split run, where any one of them is named. */
  segments?: boolean;
}

/** Fills one histogram from inputs of one format. */
export interface Counter {
  readonly scannedBytes: number;
  count(runs: readonly RunInput[][], signal: AbortSignal): Promise<void>;
  snapshot(): Histogram;
}

const COMMON_OPTIONS = [
  ...SOURCE_OPTIONS.filter((name) => name !== 'streamid' && name !== 'compression'),
  ...['field', 'range', 'bins', 'channels', 'events', 'threads', 'follow', 'segments', 'onProgress', 'onWarning'],
];
const SCAN_OPTIONS = ['streamid', 'compression', 'baselineSamples', 'pulse', 'where', 'chunkBytes'];
const LAYOUT_OPTIONS = ['layout', 'configChannel', 'skipMisfits'];
const PROGRESS_MS = 100;

async function counterFor(options: HistogramOptions | LayoutHistogramOptions, warn: Warn): Promise<Counter> {
  const hasLayout = (options as LayoutHistogramOptions | null)?.layout !== undefined;
  checkOptions(options, [...COMMON_OPTIONS, ...(hasLayout ? LAYOUT_OPTIONS : SCAN_OPTIONS)] as never[]);
  checkBoolean('follow', options.follow ?? false);
  if (!hasLayout) return new ScanCounter(options as HistogramOptions, warn);
  return new (await import('./count-frames.js')).FrameCounter(options as LayoutHistogramOptions, warn);
}

/**
 * Counts the values of one field for each channel of FCIO or ORCA data, with each channel's live time. The work is
 * native, and runs on all cores. With `layout`, it counts a field of Rogue payloads for each Rogue channel instead.
 * A folder stands for the runs in it.
 */
export async function histogram(
  sources: Source | readonly Source[],
  options: HistogramOptions | LayoutHistogramOptions,
): Promise<Histogram> {
  if (options === undefined) throw misuse('options', 'an object with a field', options);
  const warn = warnerOf(options?.onWarning);
  const counter = await counterFor(options, warn);
  const { signal, onProgress, timeout, follow = timeout !== undefined } = options;
  const runs = listRuns(sources, { segments: (options as LayoutHistogramOptions).segments, onWarning: warn });
  const total_bytes = checkListener('onProgress', onProgress) && !follow ? totalBytesOf(runs.flat()) : undefined;
  if (!follow) requireInputs(runs.flat());
  signal?.throwIfAborted();

  const report = (): void =>
    onProgress?.({ scanned_bytes: counter.scannedBytes, total_bytes, snapshot: () => counter.snapshot() });
  // An error that onProgress throws ends the work as an abort does.
  const stopper = new AbortController();
  const abort = (): void => stopper.abort(signal?.reason);
  const timer = setInterval(() => {
    try {
      if (!stopper.signal.aborted) report();
    } catch (error) {
      stopper.abort(error);
    }
  }, PROGRESS_MS);
  signal?.addEventListener('abort', abort);
  try {
    await counter.count(runs, stopper.signal);
    stopper.signal.throwIfAborted();
  } finally {
    clearInterval(timer);
    signal?.removeEventListener('abort', abort);
  }
  report();
  const result = counter.snapshot();
  const absent = Array.from(options.channels ?? []).filter((n) => !result.channels.some((one) => one.trace_idx === n));
  if (absent.length > 0)
    warn(`no ${result.origin === 'scan' ? 'events' : 'records'} have channel ${absent.join(', ')}`);
  return result;
}
