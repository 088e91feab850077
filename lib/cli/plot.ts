import { type Command, Option } from 'commander';
import { INTEGER_TYPES } from '../view/integers';
import { addInputOptions, type InputOptions } from './input';
import { parseChannels, parseInteger, parseRange, type Range } from './options';
import { addRogueOptions, type RogueOptions } from './rogue/options';

export interface PlotOptions extends InputOptions, RogueOptions {
  event: number;
  channels?: number[];
  baseline?: boolean;
  samples?: Range;
  type?: string;
  output?: string;
  force?: boolean;
  width?: number;
  height?: number;
}

const HELP = `
Without --channels, it draws up to six: those with the highest FPGA energies.

Examples:
  daqio plot run.fcio --event 7
  daqio plot run.fcio --event 7 --channels 0,3 --baseline -o event.svg
  daqio plot run.dat.1 --event 7 --type int16`;

export function addPlot(program: Command): void {
  const command = program
    .command('plot')
    .description("draw an event's waveforms in the terminal, or as SVG")
    .argument('<file>', 'a file or peer; - is standard input')
    .option('--event <n>', "the position of the event or of Rogue's data record, counted from 0", parseInteger(), 0)
    .option('--channels <list>', 'these traces, such as 0,3,8-11', parseChannels)
    .option('--baseline', 'subtract the mean of the first tenth of the samples')
    .option('--samples <A:B>', 'only the samples from A up to but without B', parseRange)
    .addOption(new Option('--type <type>', 'Rogue: what the payload holds; by default uint16').choices(INTEGER_TYPES))
    .option('-o, --output <file>', 'write SVG to a file that ends in .svg, or with - to standard output')
    .option('-f, --force', 'replace the output if it exists')
    .option('--width <n>', 'in characters, or in pixels for SVG', parseInteger(20, 20000))
    .option('--height <n>', 'in lines for each channel, or in pixels for SVG', parseInteger(2, 20000))
    .addHelpText('after', HELP);
  addRogueOptions(command, ['configChannel']);
  addInputOptions(command).action(async (file: string, options: PlotOptions) => {
    await (await import('./plot/run.js')).runPlot(file, options);
  });
}
