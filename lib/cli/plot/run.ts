import { PendingFile } from '../../tasks/convert/pending-file';
import type { Figure } from '../../view/plot/figure';
import { drawSvg } from '../../view/plot/svg';
import { drawText } from '../../view/plot/terminal';
import { UsageError } from '../exit';
import { openInput } from '../input';
import { interruptible } from '../interrupt';
import type { Range } from '../options';
import { print } from '../output';
import type { PlotOptions } from '../plot';
import { printable } from '../text';
import { eventFigure, recordFigure } from './figures';

const LEAST_PIXELS = 200;

function cut(figure: Figure, [first, end]: Range): Figure {
  const { length } = figure.curves[0].values;
  if (first >= Math.min(end, length)) throw new UsageError(`--samples selects none of the ${length} samples`);
  const curves = figure.curves.map(({ label, values }) => ({ label, values: values.slice(first, end) }));
  return { ...figure, start: figure.start + first * figure.step, curves };
}

export async function runPlot(file: string, options: PlotOptions): Promise<void> {
  const { output, force = false, width, height, samples = [0, Infinity] } = options;
  if (output !== undefined && !/^-$|\.svg$/i.test(output))
    throw new UsageError('--output takes a name that ends in .svg, or -');
  if (output && Math.min(width ?? Infinity, height ?? Infinity) < LEAST_PIXELS) {
    throw new UsageError(`for SVG, --width and --height are pixels, and take ${LEAST_PIXELS} or more`);
  }
  await interruptible(async (signal) => {
    // Before the reading, which may take long.
    const target = output && output !== '-' ? new PendingFile(output, force) : undefined;
    const { source, format } = await openInput(file, options, signal);
    const figureOf = format === 'rogue' ? recordFigure : eventFigure;
    const figure = cut(await figureOf(source, options, signal).finally(() => source.close()), samples);
    if (target) {
      target.append(Buffer.from(drawSvg(figure, width, height)));
      target.commit();
    } else if (output) {
      await print(drawSvg(figure, width, height));
    } else {
      const lines = drawText(figure, width ?? Math.max(process.stdout.columns || 80, 20), height);
      await print(`${lines.map(printable).join('\n')}\n`);
    }
  });
}
