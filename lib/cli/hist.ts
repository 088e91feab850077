import { type Command, InvalidArgumentError, Option } from 'commander';
import type { HistSettings } from './histogram/run';
import { addInputOptions } from './input';
import { parseChannels, parseInteger, parseRange } from './options';

const EXAMPLES = `
Without --range the bins follow the data, and results still merge exactly.

Examples:
  daqio hist run.fcio --field fpga_energy --log
  daqio hist a.fcio b.fcio --field wf_amplitude --range 0:24000 --bins 3000 -o spectra.svg
  daqio hist --merge a.json b.json -o all.json`;

const COUNTING_OPTIONS = ['field', 'range', 'bins', 'channels', 'events', 'baselineSamples', 'stream', 'recover'];

function parseSpan(text: string): [number, number] {
  const ends = text.split(/[:,]/).map((end) => (end.trim() ? Number(end) : NaN));
  if (ends.length === 2 && ends.every(Number.isFinite) && ends[0] < ends[1]) return [ends[0], ends[1]];
  throw new InvalidArgumentError('It takes LOW:HIGH, with LOW below HIGH.');
}

export function addHist(program: Command): void {
  const command = program
    .command('hist')
    .description('histogram a field for each channel, with live time')
    .argument('<file...>', 'FCIO or ORCA files or peers; with --merge, results in JSON')
    .option('--field <name>', 'any scalar field of scan (default: fpga_energy)')
    .option('--range <low:high>', 'the first and last edge', parseSpan)
    .option('--bins <n>', 'the number of bins; without --range, the most that there may be', parseInteger(1, 2 ** 20))
    .option('--channels <list>', 'only these traces, such as 0,3,8-11', parseChannels)
    .option('--events <a:b>', 'only the events of each file from position A up to but without B', parseRange)
    .option('--baseline-samples <n>', 'how many samples give the baseline', parseInteger(1, 32768))
    .option('--threads <n>', 'the default is one for each core', parseInteger(1, 1024))
    .addOption(new Option('--merge', 'add up earlier results').conflicts(COUNTING_OPTIONS))
    .option('-o, --output <file>', 'write .svg, .csv, .json or .txt, and not to the terminal')
    .addOption(
      new Option('--format <format>', "in place of the output's ending").choices(['text', 'svg', 'csv', 'json']),
    )
    .addOption(new Option('--json', 'the same as --format json').implies({ format: 'json' }).conflicts('csv'))
    .addOption(new Option('--csv', 'the same as --format csv').implies({ format: 'csv' }))
    .option('--log', 'draw the counts on a logarithmic axis')
    .option('--sum', 'draw the sum of the channels (the default above 8 channels)')
    .option('--no-sum', 'draw each channel')
    .option('-f, --force', 'replace the output if it exists');
  addInputOptions(command)
    .addHelpText('after', EXAMPLES)
    .action(async (files: string[], settings: HistSettings) => {
      await (await import('./histogram/run.js')).runHist(files, settings);
    });
}
