// The flags that several commands share. Each is defined here once, so that it is spelled and parsed alike in all.
import { type Command, Option } from 'commander';
import { UsageError } from '../common/arguments';
import type { PulseOptions, Where } from '../fcio';
import { checkLayout } from './layout-option';
import { parseChannels, parseInteger, parseIntegerOr, parseNames, parseRange, type Range } from './options';
import { parsePulse, parseWhere } from './pulse-options';

/** What the shared flags give a command's action. */
export interface Flags {
  output?: string;
  force?: boolean;
  sync?: boolean;
  json?: boolean;
  segments?: boolean;
  events?: Range;
  channels?: number[];
  fields?: string[];
  configChannel?: number | 'none';
  layout?: string;
  skipMisfits?: boolean;
  baselineSamples?: number;
  pulse?: PulseOptions;
  where?: Where;
  threads?: number;
  stream?: number;
  recover?: boolean;
  timeout?: number;
  follow?: boolean;
}

type Definition = [spelling: string, help: string, parse?: (text: string, earlier: never) => unknown];

const FLAGS: Record<keyof Flags, Definition> = {
  output: ['-o, --output <file>', 'the output, in place of the last argument'],
  force: ['-f, --force', 'replace the output if it exists'],
  sync: ['--sync', 'give the output its name only when it is on the disk'],
  json: ['--json', 'print one JSON object, on one line, for each input'],
  segments: ['--segments', 'Rogue: read all segments of a split run, where one of them is named'],
  events: ['--event, --events <A:B>', 'only the events of each input from position A up to but without B', parseRange],
  channels: ['--channel, --channels <list>', 'only these traces, or Rogue channels, such as 0,3,8-11', parseChannels],
  fields: ['--fields <names>', 'the columns, with commas between them', parseNames],
  configChannel: ['--config-channel <n>', 'Rogue: the channel that holds YAML, or none', parseIntegerOr('none', 255)],
  layout: ['--layout <fields>', 'Rogue: what a payload holds, such as frame:uint32,samples:uint16[]', checkLayout],
  skipMisfits: ['--skip-misfits', 'Rogue: pass over the records that do not fit --layout'],
  baselineSamples: ['--baseline-samples <n>', 'how many samples give the baseline', parseInteger(1, 32768)],
  pulse: ['--pulse <file>', 'pulse parameters as JSON or YAML; what is left out is estimated', parsePulse],
  where: ['--where <field=low:high>', 'only traces in this range, such as trapEmax=2000: (repeatable)', parseWhere],
  threads: ['--threads <n>', 'how many threads to use (default: one for each core)', parseInteger(1, 1024)],
  stream: ['--stream <id>', 'only this stream of an ORCA file', parseInteger(0, 2 ** 32 - 1)],
  recover: ['--recover', 'go on at the next valid record after damage'],
  timeout: ['--timeout <ms>', 'how long to wait for a connection or a silent peer', parseInteger(-1, 2 ** 31 - 1)],
  follow: ['--follow', 'wait for the file to grow, until --timeout or Ctrl-C'],
};

/** Adds shared flags by name. `help` replaces the text of some. */
export function addFlags(
  command: Command,
  names: readonly (keyof Flags)[],
  help: Partial<Record<keyof Flags, string>> = {},
): Command {
  for (const name of names) {
    const [spelling, usualHelp, parse] = FLAGS[name];
    const option = new Option(spelling, help[name] ?? usualHelp);
    command.addOption(parse ? option.argParser<unknown>(parse as (text: string, earlier: unknown) => unknown) : option);
  }
  return command;
}

/** Splits the arguments of a command that takes inputs and then an output, which `-o` may name instead. */
export function splitOutput(paths: readonly string[], { output }: Flags): [inputs: string[], output: string] {
  if (output !== undefined) return [[...paths], output];
  if (paths.length < 2) throw new UsageError('give at least one input, and then the output');
  return [paths.slice(0, -1), paths[paths.length - 1]];
}
