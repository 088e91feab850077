// The task behind `daqio plot`. It finds one FCIO event (event.ts) or one Rogue record (record.ts), and describes it as
// a `Figure`, which lib/draw can draw. waveforms.ts picks an event's waveforms, and the viewer uses it too.
import { UsageError } from '../../common/arguments';
import type { Figure } from '../../draw/chart';
import { listRuns } from '../../io/inputs';
import type { NumberType } from '../../rogue/frames/as-array';
import { Pass, type PassOptions } from '../pass';
import { eventFigure } from './event';
import { recordFigure } from './record';

export interface PlotOptions extends PassOptions {
  /** The position of the event, or of Rogue's data record. */
  event: number;
  channels?: number[];
  baseline?: boolean;
  samples?: readonly [start: number, end: number];
  type?: NumberType;
  layout?: unknown;
  field?: string;
  configChannel?: number | 'none';
}

const ROGUE_FLAGS = { type: '--type', layout: '--layout', field: '--field', configChannel: '--config-channel' };

function withSamples(figure: Figure, [first, end]: readonly [number, number]): Figure {
  const length = Math.max(...figure.curves.map(({ values }) => values.length));
  if (first >= Math.min(end, length)) throw new UsageError(`--samples selects none of the ${length} samples`);
  const curves = figure.curves.map(({ label, values }) => ({ label, values: values.slice(first, end) }));
  return { ...figure, start: figure.start + first * figure.step, curves };
}

export async function figureOf(input: string, options: PlotOptions): Promise<Figure> {
  const [run, ...others] = listRuns(input, options);
  if (others.length > 0) throw new UsageError(`${input} holds ${others.length + 1} runs; name one of them`);
  const pass = new Pass(options, run);
  const { source, format } = await pass.open(run, options.follow);
  try {
    const rogueFlag = Object.entries(ROGUE_FLAGS).find(([name]) => options[name as keyof PlotOptions] !== undefined);
    const { name } = source.identity;
    if (format !== 'rogue' && rogueFlag)
      throw new UsageError(`${rogueFlag[1]} is for Rogue files, and ${name} is not one`);
    if (format === 'rogue' && options.baseline)
      throw new UsageError(`--baseline is not for Rogue files, and ${name} is one`);
    const figure = await (format === 'rogue'
      ? recordFigure(pass, source, run, options)
      : eventFigure(pass, source, options));
    return withSamples(figure, options.samples ?? [0, Infinity]);
  } finally {
    source.close();
  }
}
