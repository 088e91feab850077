import { type Command, Option } from 'commander';
import type { BatchLayout } from '../rogue/file/options';
import { addFlags, type Flags } from './flags';
import { parseIntegerOr } from './options';

export interface DumpFlags extends Flags {
  csv?: boolean;
  config?: boolean;
  batched?: true | BatchLayout;
  bytes?: number | 'all';
}

const HELP = `
FCIO comes as a line for each record. With --fields, --channels, --where or --csv it comes as a row for each trace.
--fields takes the fields of scan, such as eventnumber, unix_time_utc_nsec, trace_idx, fpga_energy, trapEmax and waveform.
Rogue comes as each record's header and a hex dump. --events counts its data records, and --fields takes index, offset,
channel, size, flags, error and data, and with --batched also tdest, fUser and lUser. With --layout it comes as rows.
In JSON, 64-bit integers are strings, so that no parser rounds them.

Examples:
  daqio dump run.fcio --events 0:10
  daqio dump run.fcio --json --events 7
  daqio dump run.fcio --csv --fields eventnumber,trace_idx,trapEmax --where trapEmax=2000:
  daqio dump run.dat.1 --channels 0 --events 0:3
  daqio dump run.dat.1 --segments --config --json`;

export function addDump(program: Command): void {
  const command = program
    .command('dump')
    .description('print records or chosen fields as text, JSON or CSV')
    .argument('<file...>', 'files, folders or peers; - is standard input')
    .addOption(new Option('--json', 'print a JSON object on each line').conflicts('csv'))
    .option('--csv', 'print CSV, with a header line')
    .addOption(
      new Option('--config', 'Rogue: print the config after the last record, as YAML or JSON').conflicts([
        'csv',
        'layout',
      ]),
    )
    .addOption(new Option('--batched [layout]', 'Rogue: print sub-records').choices(['v1', 'v2', 'inverted']))
    .addOption(
      new Option('--bytes <n>', 'Rogue: how much of each payload, or all; by default 256 as text, else all')
        .argParser(parseIntegerOr('all'))
        .conflicts('layout'),
    )
    .addHelpText('after', HELP);
  addFlags(command, ['fields', 'events', 'channels', 'pulse', 'where', 'baselineSamples', 'layout', 'skipMisfits']);
  addFlags(command, ['configChannel', 'segments', 'stream', 'recover', 'timeout', 'follow']).action(
    async (files: string[], flags: DumpFlags) => (await import('./dump/dump.js')).dump(files, flags),
  );
}
