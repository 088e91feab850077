import { type Command, InvalidArgumentError, Option } from 'commander';
import { NUMBER_TYPES } from '../rogue/frames/as-array';
import type { PlotOptions } from '../tasks/plot/plot';
import { UsageError } from './exit';
import { addFlags, type Flags } from './flags';
import { parseInteger, parseRange } from './options';
import { optionsOf, runTask, type TaskHooks } from './task';

interface PlotFlags extends Flags, Pick<PlotOptions, 'event' | 'baseline' | 'samples' | 'type' | 'field'> {
  width?: number;
  height?: number;
}

const LEAST_PIXELS = 200;
const HELP = `
Without --channels, it draws up to six: those with the highest pulses.

Examples:
  daqio plot run.fcio --event 7
  daqio plot run.fcio --event 7 --channels 0,3 --baseline -o event.svg
  daqio plot run.dat --event 7 --type int16
  daqio plot run.dat --event 7 --layout frame:uint32,samples:uint16[]`;

function parsePosition(text: string): number {
  const [start, end] = /[:-]/.test(text) ? parseRange(text) : [parseInteger()(text)];
  if (end === undefined || end === start + 1) return start;
  throw new InvalidArgumentError('It takes the position of one event.');
}

async function plot(file: string, flags: PlotFlags, hooks: TaskHooks): Promise<void> {
  const { output, width, height } = flags;
  if (output !== undefined && !/^-$|\.svg$/i.test(output)) {
    throw new UsageError('--output takes a name that ends in .svg, or -');
  }
  if (output && Math.min(width ?? Infinity, height ?? Infinity) < LEAST_PIXELS) {
    throw new UsageError(`for SVG, --width and --height are pixels, and take ${LEAST_PIXELS} or more`);
  }
  const { textWidth, writeText } = await import('./text-output.js');
  await writeText(flags, [file], async () => {
    const figure = await (await import('../tasks/plot/plot.js')).figureOf(file, { ...optionsOf(flags), ...hooks });
    if (output) return [(await import('../draw/svg.js')).figureAsSvg(figure, width, height)];
    return [(await import('../draw/terminal.js')).figureAsText(figure, width ?? textWidth(flags), height)];
  });
}

export function addPlot(program: Command): void {
  const type = new Option('--type <type>', 'Rogue: what the payload holds (default: uint16)');
  const command = program
    .command('plot')
    .description("draw an event's waveforms in the terminal, or as SVG")
    .argument('<file>', 'a file or peer; - is standard input')
    .option('--events, --event <n>', "the position of the event or of Rogue's data record, from 0", parsePosition, 0)
    .option('--baseline', 'subtract the mean of the first tenth of the samples')
    .option('--samples <A:B>', 'only the samples from A up to but without B', parseRange)
    .addOption(type.choices(NUMBER_TYPES).conflicts('layout'))
    .option('--field <name>', 'Rogue: only this array of --layout')
    .option('--width <n>', 'in characters, or in pixels for SVG', parseInteger(20, 20000))
    .option('--height <n>', 'in lines for each channel, or in pixels for SVG', parseInteger(2, 20000));
  addFlags(command, ['channels', 'output', 'force', 'sync', 'layout', 'configChannel', 'segments'], {
    output: 'write SVG to a file that ends in .svg, or with - to standard output',
  });
  addFlags(command, ['stream', 'recover', 'timeout', 'follow'])
    .addHelpText('after', HELP)
    .action((file: string, flags: PlotFlags) => runTask((hooks) => plot(file, flags, hooks)));
}
