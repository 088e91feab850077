import { type Command, Option } from 'commander';
import type { CopyOptions } from '../tasks/copy/options';
import { addFlags, type Flags, splitOutput } from './flags';
import { parsePositive } from './options';
import { optionsOf, runTask } from './task';

type CopyFlags = Flags & Pick<CopyOptions, 'headersOnly' | 'raw' | 'rate' | 'realtime'>;

const HELP = `
A peer is a path, - for standard input or output, lockedfile://PATH, tcp://connect/PORT/HOST or tcp://listen/PORT[/HOST].
With no selection the bytes are identical, but for a last record that is truncated. Ctrl-C leaves a valid file.
An ORCA file stays one, unless --stream picks a stream and the output does not end in .orca.

Examples:
  daqio copy tcp://connect/4000/daq01 run.fcio.zst       record a stream
  daqio copy run.fcio tcp://listen/4000 --realtime       replay a file
  daqio copy run.fcio sample.fcio --events 100:200 --channels 0,3
  daqio copy run.fcio high.fcio --where trapEmax=2000:
  daqio copy run.dat.1 whole.dat --segments
  daqio copy broken.fcio saved.fcio --recover`;

async function runCopy(paths: string[], flags: CopyFlags): Promise<void> {
  const [inputs, output] = splitOutput(paths, flags);
  const { copy } = await import('../tasks/copy/copy.js');
  await runTask((hooks) => copy(inputs, output, { ...optionsOf(flags), ...hooks })).catch((error: unknown) => {
    // EPIPE means that the reader, such as head, has seen enough.
    if (output !== '-' || (error as NodeJS.ErrnoException).code !== 'EPIPE') throw error;
  });
}

export function addCopy(program: Command): void {
  const command = program
    .command('copy')
    .description('record, replay, compress, join, select from or repair raw data')
    .usage('[options] <in...> <out>')
    .argument('<paths...>', 'files, folders or peers, and last the output; .gz and .zst compress')
    .option('--headers-only', 'leave the samples out')
    .option('--raw', 'Rogue: write the payloads alone, with no headers')
    .option('--rate <hz>', 'send this many events, or Rogue records, in a second', parsePositive)
    .addOption(new Option('--realtime', 'send the events as far apart as they were taken').conflicts('rate'))
    .addHelpText('after', HELP);
  addFlags(command, ['where'], { where: 'only events that have a trace in this range, such as trapEmax=2000:' });
  addFlags(command, ['pulse', 'baselineSamples']);
  addFlags(command, ['events', 'channels', 'stream', 'segments', 'configChannel', 'recover', 'timeout', 'follow']);
  addFlags(command, ['output', 'force', 'sync']).action(runCopy);
}
