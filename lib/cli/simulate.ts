import { setImmediate } from 'node:timers/promises';
import { type Command, Option } from 'commander';
import type { SimulateOptions } from '../fcio/simulate/simulate';
import { checkEnding, checkOutput } from '../io/output';
import { reportWarning, UsageError } from './exit';
import { addFlags, type Flags } from './flags';
import { interruptible } from './interrupt';
import { parseInteger, parsePositive } from './options';

type SimulateFlags = Omit<SimulateOptions, 'overwrite'> & Pick<Flags, 'force' | 'output'>;

const HELP = `
Examples:
  daqio simulate run.fcio --events 10000 --sparse
  daqio simulate pmt.fcio.zst --kind pmt --channels 48 --seed 7`;

const TURN_MS = 20;

async function runSimulate(out: string | undefined, { force = false, output, ...flags }: SimulateFlags): Promise<void> {
  const peer = out ?? output;
  if (peer === undefined || (out && output)) throw new UsageError('give one output, as the argument or with -o');
  checkEnding(peer, 'fcio', reportWarning);
  const { simulate, simulating } = await import('../fcio/simulate/simulate.js');
  const options = { ...flags, overwrite: force };
  try {
    // Waiting for a socket or a pipe blocks, so there Ctrl-C must end the process without our help.
    if (checkOutput(peer, options) === undefined || peer.startsWith('lockedfile://'))
      return void simulate(peer, options);
    await interruptible(async (signal) => {
      let turnedAt = performance.now();
      for (const pause of simulating(peer, options)) {
        if (performance.now() - turnedAt < TURN_MS) continue;
        await setImmediate(pause);
        signal.throwIfAborted();
        turnedAt = performance.now();
      }
    });
  } catch (error) {
    if (peer === '-' && (error as NodeJS.ErrnoException).code === 'EPIPE') return;
    throw error instanceof RangeError || error instanceof TypeError ? new UsageError(error.message) : error;
  }
}

export function addSimulate(program: Command): void {
  const command = program
    .command('simulate')
    .description('write a seeded, made-up FCIO run')
    .argument('[out]', 'a file or peer; .gz and .zst compress, and - is standard output')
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
    .option('--stream, --streamid <id>', "the Config's stream id (default: 1)", parseInteger())
    .option('--seed <n>', 'the same seed gives the same bytes (default: 1)', parseInteger())
    .option('--timeout <ms>', 'how long to wait for a connection', parseInteger(-1))
    .addHelpText('after', HELP);
  addFlags(command, ['output', 'force', 'sync']).action(runSimulate);
}
