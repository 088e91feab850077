import { type Command, InvalidArgumentError, Option } from 'commander';
import { pathOf } from '../io/peer';
import type { Histogram, HistogramOptions, HistogramProgress } from '../tasks/histogram';
import type { HistogramFormat } from '../tasks/histogram/formats';
import { UsageError } from './exit';
import { addFlags, type Flags } from './flags';
import { parseInteger } from './options';
import { optionsOf, runTask, type TaskHooks } from './task';

interface HistFlags extends Flags {
  field?: string;
  range?: [number, number];
  bins?: number;
  merge?: boolean;
  format?: HistogramFormat;
  csv?: boolean;
  log?: boolean;
  sum?: boolean;
}

const EXAMPLES = `
Without --range the bins follow the data, and results still merge exactly.

Examples:
  daqio hist run.fcio --field trapEmax --log
  daqio hist a.fcio b.fcio --field AoE --where trapEmax=2000: --range 0:0.1 -o spectra.svg
  daqio hist run.dat --layout frame:uint32,samples:uint16[] --field samples
  daqio hist --merge a.json b.json -o all.json`;

const FCIO_FLAGS = ['pulse', 'where', 'baselineSamples', 'stream'] as const;
const ROGUE_FLAGS = ['layout', 'skipMisfits', 'configChannel'] as const;
const COUNTING_FLAGS = [...FCIO_FLAGS, ...ROGUE_FLAGS, 'channels', 'events', 'segments', 'recover'] as const;

function parseSpan(text: string): [number, number] {
  const ends = (/^(.+)[:,](.+)$/.exec(text) ?? /^(.*[^e])-(.+)$/i.exec(text))
    ?.slice(1)
    .map((end) => +(end.trim() || NaN));
  if (ends?.every(Number.isFinite) && ends[0] < ends[1]) return [ends[0], ends[1]];
  throw new InvalidArgumentError('It takes LOW:HIGH, with LOW below HIGH.');
}

async function count(files: string[], flags: HistFlags, hooks: TaskHooks): Promise<Histogram> {
  const { histogram } = await import('../tasks/histogram/histogram.js');
  const { SCALAR_FIELDS } = await import('../tasks/histogram/binning.js');
  const { layout, field = layout ? undefined : 'fpga_energy', range, bins, threads, timeout, follow = false } = flags;
  if (!layout && !SCALAR_FIELDS.some((known) => known === field)) {
    throw new UsageError(`there is no scalar field '${field}'; there are ${SCALAR_FIELDS.join(', ')}`);
  }
  if (!layout && ROGUE_FLAGS.some((name) => name in flags)) throw new UsageError('the flags for Rogue need --layout');
  if (bins === 1 && !range) throw new UsageError('--bins 1 needs --range');
  const selection = Object.fromEntries(COUNTING_FLAGS.flatMap((name) => (name in flags ? [[name, flags[name]]] : [])));
  let latest: HistogramProgress | undefined;
  const onProgress = (progress: HistogramProgress): void => hooks.onProgress((latest = progress));
  const options = { ...optionsOf(selection), field, range, bins, threads, timeout, follow, ...hooks, onProgress };
  return histogram(files, options as HistogramOptions).catch((error: unknown) => {
    // Ctrl-C is how a live source ends.
    if (hooks.signal.aborted && latest && files.length === 1 && (follow || !pathOf(files[0]))) return latest.snapshot();
    throw error;
  });
}

async function hist(files: string[], flags: HistFlags, hooks: TaskHooks): Promise<void> {
  const { textWidth, writeText } = await import('./text-output.js');
  const format = (await import('../tasks/histogram/formats.js')).formatFor(flags.output ?? '-', flags.format);
  const saved = flags.merge ? await import('../tasks/histogram/saved.js') : undefined;
  const inputs = (await saved?.listSaved(files)) ?? files;
  await writeText(flags, inputs, async () => {
    const result = await (saved?.mergeSaved(inputs, hooks.signal, hooks.onDamage) ?? count(files, flags, hooks));
    return format.render(result, { log: flags.log, sum: flags.sum, width: textWidth(flags) });
  });
}

export function addHist(program: Command): void {
  const formats: HistogramFormat[] = ['text', 'svg', 'csv', 'json'];
  const command = program
    .command('hist')
    .description('histogram a field for each channel, with live time')
    .argument('<file...>', 'files, folders or peers; with --merge, results in JSON')
    .option('--field <name>', 'any scalar field of scan (default: fpga_energy), or a field of --layout')
    .option('--range <low:high>', 'the first and last edge', parseSpan)
    .option('--bins <n>', 'the number of bins; without --range, the most that there may be', parseInteger(1, 2 ** 20))
    .addOption(new Option('--merge', 'add up earlier results').conflicts(['field', 'range', 'bins', ...COUNTING_FLAGS]))
    .addOption(new Option('--format <format>', "in place of the output's ending").choices(formats))
    .addOption(new Option('--json', 'the same as --format json').implies({ format: 'json' }).conflicts('csv'))
    .addOption(new Option('--csv', 'the same as --format csv').implies({ format: 'csv' }))
    .option('--log', 'draw the counts on a logarithmic axis')
    .option('--sum', 'draw the sum of the channels (the default above 8 channels)')
    .option('--no-sum', 'draw each channel');
  addFlags(command, ['output', 'force', 'sync', ...COUNTING_FLAGS, 'threads', 'timeout', 'follow'], {
    output: 'write .svg, .csv, .json or .txt, and not to the terminal',
  });
  command.options.find((option) => option.long === '--layout')?.conflicts([...FCIO_FLAGS]);
  command
    .addHelpText('after', EXAMPLES)
    .action((files: string[], flags: HistFlags) => runTask((hooks) => hist(files, flags, hooks)));
}
