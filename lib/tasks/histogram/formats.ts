// The formats in which `daqio hist` writes a histogram.
import { extname } from 'node:path';
import { UsageError } from '../../common/arguments';
import { csvLines } from './csv';
import { drawHistogram, drawHistogramSvg, type DrawOptions } from './pictures';
import type { Histogram } from './result';

interface Format {
  ending: string;
  /** `width` is the terminal's. */
  render(histogram: Histogram, options: DrawOptions): Iterable<string>;
}

const FORMATS = {
  text: { ending: '.txt', render: (histogram, options) => [drawHistogram(histogram, options)] },
  svg: { ending: '.svg', render: (histogram, { log, sum }) => [drawHistogramSvg(histogram, { log, sum })] },
  csv: { ending: '.csv', render: csvLines },
  json: { ending: '.json', render: (histogram) => [`${JSON.stringify(histogram)}\n`] },
} satisfies Record<string, Format>;

export type HistogramFormat = keyof typeof FORMATS;

/** Without a name for the format, the output's ending decides. */
export function formatFor(output: string, name: HistogramFormat | undefined): Format {
  if (name || output === '-') return FORMATS[name ?? 'text'];
  const format = Object.values(FORMATS).find(({ ending }) => ending === extname(output).toLowerCase());
  if (format) return format;
  throw new UsageError(`${output}: the output must end in .svg, .csv, .json or .txt, or come with --format`);
}
