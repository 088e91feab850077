import { extname } from 'node:path';
import type { OpenSource } from '../../io/source';
import { requireFiles } from '../../common/progress';
import { DaqError } from '../../errors';
import { PendingFile } from '../../tasks/convert/pending-file';
import {
  drawHistogram,
  drawHistogramSvg,
  type Histogram,
  histogram,
  type HistogramProgress,
} from '../../tasks/histogram';
import { SCALAR_FIELDS } from '../../tasks/histogram/binning';
import { csvLines } from '../../tasks/histogram/csv';
import { reportDamage, tell, UsageError } from '../exit';
import { type InputOptions, openInput } from '../input';
import { interruptible } from '../interrupt';
import type { Range } from '../options';
import { print } from '../output';
import { Progress } from '../progress';
import { mergeSaved } from './saved';

type Format = 'text' | 'svg' | 'csv' | 'json';

export interface HistSettings extends InputOptions {
  field?: string;
  range?: [number, number];
  bins?: number;
  channels?: number[];
  events?: Range;
  baselineSamples?: number;
  threads?: number;
  merge?: boolean;
  output?: string;
  format?: Format;
  log?: boolean;
  sum?: boolean;
  force?: boolean;
}

const FORMATS: Partial<Record<string, Format>> = { '.txt': 'text', '.svg': 'svg', '.csv': 'csv', '.json': 'json' };

function formatOf({ format, output = '-' }: HistSettings): Format {
  const found = format ?? (output === '-' ? 'text' : FORMATS[extname(output).toLowerCase()]);
  if (!found)
    throw new UsageError(`${output}: the output must end in .svg, .csv, .json or .txt, or come with --format`);
  return found;
}

function render(result: Histogram, format: Format, { log, sum, output }: HistSettings): Iterable<string> {
  if (format === 'csv') return csvLines(result);
  if (format === 'json') return [`${JSON.stringify(result)}\n`];
  if (format === 'svg') return [drawHistogramSvg(result, { log, sum })];
  return [drawHistogram(result, { log, sum, width: Math.max((!output && process.stdout.columns) || 80, 20) })];
}

async function count(files: string[], settings: HistSettings, signal: AbortSignal): Promise<Histogram> {
  const { field: name = 'fpga_energy', range, bins, channels, events, baselineSamples, threads, recover } = settings;
  const field = SCALAR_FIELDS.find((known) => known === name);
  if (!field) throw new UsageError(`there is no scalar field '${name}'; there are ${SCALAR_FIELDS.join(', ')}`);
  if (bins === 1 && !range) throw new UsageError('--bins 1 needs --range');
  let bar: Progress | undefined;
  let latest: HistogramProgress | undefined;
  const isLive = files.length === 1 && (settings.follow || files[0].startsWith('tcp://'));
  const open = async (peer: string, stop: AbortSignal): Promise<OpenSource> => {
    const { source, format } = await openInput(peer, settings, stop);
    if (format !== 'rogue') return source;
    source.close();
    throw new DaqError('ERR_DAQ_FORMAT', peer, 0, 'this is not FCIO or ORCA data, which alone have fields to count');
  };
  const onProgress = (progress: HistogramProgress): void => {
    latest = progress;
    (bar ??= new Progress(progress.total_bytes)).update(progress.scanned_bytes);
  };
  const selection = { channels, events, baselineSamples, threads, recover, streamid: settings.stream };
  try {
    return await histogram(files, {
      field,
      range,
      bins,
      ...selection,
      signal,
      open,
      onProgress,
      onDamage: reportDamage,
    });
  } catch (error) {
    // Ctrl-C is how a live source ends.
    if (signal.aborted && isLive && latest) return latest.snapshot();
    throw error;
  } finally {
    bar?.finish();
  }
}

function warnOfMissingChannels({ channels }: Histogram, wanted: readonly number[] = []): void {
  const missing = wanted.filter((trace) => !channels.some((channel) => channel.trace_idx === trace));
  if (missing.length > 0) tell(`warning: no events have channel ${missing.join(', ')}`);
}

export function runHist(files: string[], settings: HistSettings): Promise<void> {
  const format = formatOf(settings);
  const { output = '-', force = false } = settings;
  if (output !== '-' && !settings.merge && !settings.follow) requireFiles(files, output);
  return interruptible(async (signal) => {
    const file = output === '-' ? undefined : new PendingFile(output, force);
    try {
      const result = await (settings.merge ? mergeSaved(files, signal) : count(files, settings, signal));
      warnOfMissingChannels(result, settings.channels);
      for (const text of render(result, format, settings)) await (file ? file.append(Buffer.from(text)) : print(text));
      file?.commit();
    } finally {
      file?.discard();
    }
  });
}
