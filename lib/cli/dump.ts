import { type Command, Option } from 'commander';
import { addInputOptions, type InputOptions, openInput } from './input';
import { parseChannels, parseNames, parseRange, type Range } from './options';
import { addRogueOptions, refuseRogueOptions, type RogueOptions } from './rogue/options';

export interface DumpOptions extends InputOptions, RogueOptions {
  json?: boolean;
  csv?: boolean;
  fields?: string[];
  events?: Range;
  channels?: number[];
}

const HELP = `
FCIO comes as a line for each record. With --fields, --channels or --csv it comes as a row for each trace instead.
--fields takes the fields of scan, such as eventnumber, unix_time_utc_nsec, trace_idx, fpga_energy, wf_max and waveform.
Rogue comes as each record's header and a hex dump. --events counts its data records, and --fields takes index, offset,
channel, size, flags, error and data, and with --batched also tdest, fUser and lUser.
In JSON, 64-bit integers are strings, so that no parser rounds them.

Examples:
  daqio dump run.fcio --events 0:10
  daqio dump run.fcio --json --events 7
  daqio dump run.fcio --csv --fields eventnumber,trace_idx,wf_amplitude
  daqio dump run.dat.1 --channels 0 --events 0:3
  daqio dump run.dat.1 --config --json`;

export function addDump(program: Command): void {
  const command = program
    .command('dump')
    .description('print records or chosen fields as text, JSON or CSV')
    .argument('<file>', 'a file or peer; - is standard input')
    .addOption(new Option('--json', 'print a JSON object on each line').conflicts('csv'))
    .option('--csv', 'print CSV, with a header line')
    .option('--fields <names>', 'the columns, with commas between them', parseNames)
    .option('--events <A:B>', 'only the events from position A up to but without B, counted from 0', parseRange)
    .option('--channels <list>', 'only these channels, such as 0,3,8-11', parseChannels)
    .addHelpText('after', HELP);
  addRogueOptions(command);
  addInputOptions(command).action(async (file: string, options: DumpOptions) => {
    const input = await openInput(file, options);
    if (input.format === 'rogue') return (await import('./rogue/dump.js')).dumpRogue(input.source, options);
    refuseRogueOptions(options, file);
    const { dumpFcio } = await import('./fcio/dump.js');
    await dumpFcio(input.source, options);
  });
}
