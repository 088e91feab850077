// What `daqio info` says of a run. fcio.ts and rogue.ts read the two kinds of data, and tally.ts adds up one stream.
import { checkOptions } from '../../common/arguments';
import type { Source } from '../../fcio/reader/options';
import type { RunInput } from '../../io/inputs';
import { checkConfigChannel, Pass, TASK_OPTIONS } from '../pass';
import { onlyRun, type ReportTask } from '../reports';
import type { SummariseOptions, Summary } from './types';

export const SUMMARISE: ReportTask = { module: __filename, name: 'summariseRun' };

export async function summariseRun(run: RunInput[], options: SummariseOptions): Promise<Summary> {
  const configChannel = checkConfigChannel(options.configChannel);
  const pass = new Pass(options, run);
  const { source, format } = await pass.open(run);
  try {
    const summary =
      format === 'rogue'
        ? await (await import('./rogue.js')).summariseRogue(pass, source, run, configChannel)
        : await (await import('./fcio.js')).summariseFcio(pass, source, format);
    // This turns Configs and errors into plain data, and drops the fields that are undefined.
    return JSON.parse(JSON.stringify(summary)) as Summary;
  } finally {
    source.close();
  }
}

/**
 * Reads one FCIO, ORCA or Rogue input to its end, and returns what `daqio info --json` prints: the numbers of records,
 * the channels, the rate, the dead time, card errors and damage.
 */
export async function summarise(input: Source, options: SummariseOptions = {}): Promise<Summary> {
  checkOptions(options, [...TASK_OPTIONS, 'recover', 'configChannel']);
  return summariseRun(onlyRun(input, options), options);
}
