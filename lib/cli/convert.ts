import { type Command, InvalidArgumentError, Option } from 'commander';
import { FORMAT_ENDINGS, FORMAT_NAMES } from '../tasks/convert/formats';
import type { ConvertOptions } from '../tasks/convert/options';
import { tell, UsageError } from './exit';
import { addFlags, type Flags, splitOutput } from './flags';
import { parseInteger } from './options';
import { optionsOf, runTask } from './task';
import { formatCount } from './text';

const HELP = `
A file gets its name only when it is whole. A truncated input gives all its whole records, and exit code 3.

Examples:
  daqio convert run.orca raw.lh5 --by-channel
  daqio convert a.fcio b.fcio.zst both.parquet --fields eventnumber,trace_idx,waveform
  daqio convert run.fcio energies.csv.gz --fields unix_time_utc_nsec,trace_idx,wf_amplitude
  daqio convert run.dat.1 run.parquet --segments --config-channel 1 --layout 'frame:uint32,samples:uint16[]'`;

function parseWord(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const match = /^([^=]+)=(.*)$/s.exec(text);
  if (!match) throw new InvalidArgumentError('It takes WORD=VALUE.');
  return { ...earlier, [match[1]]: match[2] };
}

async function runConvert(paths: string[], flags: Flags & ConvertOptions): Promise<void> {
  const [inputs, output] = splitOutput(paths, flags);
  const options = optionsOf(flags);
  const { convert } = await import('../tasks/convert/convert.js');
  const { checkConvertOptions } = await import('../tasks/convert/options.js');
  try {
    checkConvertOptions(output, options);
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
  let summary: string | undefined;
  await runTask(async (hooks) => {
    const { rows, outputs } = await convert(inputs, output, { ...options, ...hooks });
    summary = `wrote ${formatCount(rows)} rows to ${outputs.join(', ')}`;
  }).catch((error: NodeJS.ErrnoException) => {
    // A reader such as head has seen enough.
    if (error.code !== 'EPIPE' || output !== '-') throw error;
  });
  if (summary && process.stderr.isTTY && output !== '-') tell(summary);
}

export function addConvert(program: Command): void {
  const command = program
    .command('convert')
    .description('convert runs to LH5, Parquet, Arrow, CSV or NDJSON')
    .usage('[options] <in...> <out>')
    .argument('<paths...>', `the inputs, and last the output: ${FORMAT_ENDINGS}; - is standard output`)
    .addOption(new Option('--format <format>', "in place of the output's ending").choices(FORMAT_NAMES));
  addFlags(command, ['output', 'force', 'sync', 'fields', 'channels', 'events', 'stream', 'baselineSamples'])
    .option('--by-channel', 'LH5: a table ch{rawid}/raw for each channel')
    .option('--out-spec <file>', 'LH5: an out_spec of legend-daq2lh5; the output fills its {filekey}')
    .option('--set <WORD=VALUE>', 'LH5: fills another {WORD} of the out_spec; may be repeated', parseWord)
    .addOption(
      new Option('--compression <kind>', 'default: gzip for LH5, zstd for Parquet').choices(['gzip', 'zstd', 'none']),
    )
    .option('--level <n>', 'of the compression (default: 4 for gzip, 1 for zstd)', parseInteger(1, 22))
    .option('--batched', 'Rogue: a row for each sub-frame of a batch');
  addFlags(command, ['pulse', 'where', 'layout', 'skipMisfits', 'configChannel']);
  addFlags(command, ['segments', 'threads', 'recover', 'timeout']).addHelpText('after', HELP).action(runConvert);
}
