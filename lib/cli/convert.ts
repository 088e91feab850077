import { type Command, Option } from 'commander';
import type { ConvertOptions } from '../tasks/convert/options';
import { reportDamage, tell, UsageError } from './exit';
import { addInputOptions, type InputOptions, timeoutFor } from './input';
import { interruptible } from './interrupt';
import { parseChannels, parseInteger, parseNames, parseRange } from './options';
import { Progress } from './progress';
import { formatCount } from './text';

type Settings = Omit<ConvertOptions, 'timeout' | 'recover'> & InputOptions & { force?: boolean };

const HELP = `
The output gets its name only when it is whole. A cut input gives all its whole records, and exit code 3.

Examples:
  daqio convert run.orca raw.lh5 --by-channel
  daqio convert a.fcio b.fcio.zst both.arrow --fields eventnumber,trace_idx,waveform
  daqio convert run.fcio energies.csv --fields unix_time_utc_nsec,trace_idx,wf_amplitude`;

async function runConvert(paths: string[], { force, stream, timeout, ...options }: Settings): Promise<void> {
  const output = paths.pop() as string;
  if (paths.length === 0) throw new UsageError('convert takes at least one input, and then the output');
  const [{ convert }, { checkConvertOptions, MismatchError }] = await Promise.all([
    import('../tasks/convert/convert.js'),
    import('../tasks/convert/options.js'),
  ]);
  let bar: Progress | undefined;
  const settings: ConvertOptions = {
    ...options,
    overwrite: force,
    streamid: stream,
    timeoutOf: (peer) => timeoutFor(peer, { timeout }),
    onDamage: reportDamage,
    onWarning: (message) => tell(`warning: ${message}`),
    onProgress: ({ scanned_bytes, total_bytes }) => (bar ??= new Progress(total_bytes)).update(scanned_bytes),
  };
  try {
    checkConvertOptions(output, settings);
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
  await interruptible(async (signal) => {
    try {
      const { rows } = await convert(paths, output, { ...settings, signal }).finally(() => bar?.finish());
      if (process.stderr.isTTY) tell(`wrote ${formatCount(rows)} rows to ${output}`);
    } catch (error) {
      throw error instanceof MismatchError ? new UsageError(error.message) : error;
    }
  });
}

export function addConvert(program: Command): void {
  const command = program
    .command('convert')
    .description('convert runs to LH5, Arrow, CSV or NDJSON')
    .usage('[options] <in...> <out>')
    .argument('<paths...>', 'the inputs, and last the output: .lh5, .arrow, .csv or .ndjson')
    .option('--fields <names>', 'the columns, with commas between them', parseNames)
    .option('--channels <list>', 'only these channels, such as 0,3,8-11', parseChannels)
    .option('--events <A:B>', 'only the events of each input from position A up to but without B', parseRange)
    .option('--by-channel', 'LH5: a table ch{rawid}/raw for each channel')
    .addOption(new Option('--compression <kind>', 'LH5 (default: gzip)').choices(['gzip', 'zstd', 'none']))
    .option('--level <n>', 'of the compression (default: 4 for gzip, 1 for zstd)', parseInteger(1, 22))
    .option('--batched', 'Rogue: a row for each sub-frame of a batch')
    .option('--baseline-samples <n>', 'how many samples give the baseline', parseInteger(1, 32768))
    .option('--threads <n>', 'the default is one for each core', parseInteger(1, 1024))
    .addOption(
      new Option('--format <format>', "in place of the output's ending").choices(['lh5', 'arrow', 'csv', 'ndjson']),
    )
    .option('-f, --force', 'replace the output if it exists')
    .addHelpText('after', HELP);
  addInputOptions(command, ['stream', 'recover', 'timeout']).action(runConvert);
}
