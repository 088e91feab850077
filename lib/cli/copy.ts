import { type Command, Option } from 'commander';
import { addInputOptions, type InputOptions } from './input';
import { parseChannels, parsePositive, parseRange, type Range } from './options';

export interface CopyOptions extends InputOptions {
  events?: Range;
  channels?: number[];
  headersOnly?: boolean;
  rate?: number;
  realtime?: boolean;
  force?: boolean;
}

const HELP = `
A peer is a path, - for standard input or output, lockedfile://PATH, tcp://connect/PORT/HOST or tcp://listen/PORT[/HOST].
With no selection the bytes are identical, but for a last record that is cut. Ctrl-C leaves a valid file.
An ORCA file stays one, unless --stream picks a stream and OUT does not end in .orca.

Examples:
  daqio copy tcp://connect/4000/daq01 run.fcio.zst       record a stream
  daqio copy run.fcio tcp://listen/4000 --realtime       replay a file
  daqio copy run.fcio sample.fcio --events 100:200 --channels 0,3
  daqio copy broken.fcio saved.fcio --recover`;

export function addCopy(program: Command): void {
  const command = program
    .command('copy')
    .description('record, replay, compress, cut or repair: joins any two peers')
    .argument('<in>', 'a file or peer')
    .argument('<out>', 'a file or peer; .gz and .zst compress')
    .option('--events <A:B>', 'only the events, or Rogue records, from position A up to but without B', parseRange)
    .option('--channels <list>', 'only these traces, or Rogue channels, such as 0,3,8-11', parseChannels)
    .option('--headers-only', 'leave the samples out')
    .option('--rate <hz>', 'send this many events, or Rogue records, in a second', parsePositive)
    .addOption(new Option('--realtime', 'send the events as far apart as they were taken').conflicts('rate'))
    .option('--force', 'replace a file that exists')
    .addHelpText('after', HELP);
  addInputOptions(command).action(async (from: string, to: string, options: CopyOptions) => {
    const { copy } = await import('./copy/run.js');
    await copy(from, to, options);
  });
}
