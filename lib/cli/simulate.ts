import { type Command, Option } from 'commander';
import type { SimulateOptions } from '../fcio/simulate/simulate';
import { explainExisting, UsageError } from './exit';
import { parseInteger, parsePositive } from './options';

const HELP = `
Examples:
  daqio simulate run.fcio --events 10000 --sparse
  daqio simulate pmt.fcio.zst --kind pmt --channels 48 --seed 7`;

export function addSimulate(program: Command): void {
  program
    .command('simulate')
    .description('write a seeded, made-up FCIO run')
    .argument('<out>', 'a file or peer; .gz and .zst compress, and - is standard output')
    .addOption(
      new Option('--kind <kind>', 'germanium with a Th-228 source (the default), or photomultipliers').choices([
        'germanium',
        'pmt',
      ]),
    )
    .option('--events <n>', 'how many events (default: 1000)', parseInteger())
    .option('--channels <n>', 'how many channels (default: 6, for pmt 24)', parseInteger(1))
    .option('--samples <n>', 'samples in a trace (default: 1836, for pmt 128)', parseInteger(1))
    .option('--rate <hz>', 'events in a second (default: 500, for pmt 2000)', parsePositive)
    .option('--dead-fraction <share>', 'the share of dead time (default: 0.02)', Number)
    .option('--sparse', 'write only the traces that have a pulse')
    .option('--fsp', "add the software trigger's records")
    .option('--streamid <id>', "the Config's stream id (default: 1)", parseInteger())
    .option('--seed <n>', 'the same seed gives the same bytes (default: 1)', parseInteger())
    .option('--timeout <ms>', 'how long to wait for a connection', parseInteger(-1))
    .option('--force', 'replace a file that exists')
    .addHelpText('after', HELP)
    .action(async (out: string, { force = false, ...options }: SimulateOptions & { force?: boolean }) => {
      const { simulate } = await import('../fcio/simulate/simulate.js');
      try {
        simulate(out, { ...options, overwrite: force });
      } catch (error) {
        if (out === '-' && (error as NodeJS.ErrnoException).code === 'EPIPE') return;
        throw error instanceof RangeError ? new UsageError(error.message) : explainExisting(error);
      }
    });
}
