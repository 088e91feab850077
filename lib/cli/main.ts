// The daqio command. Each command has a file here, which declares its flags, calls one function of lib/tasks and prints
// the result. This file registers them. flags.ts and options.ts have the flags that several commands share, text/ and
// dump/ format the results, and exit.ts decides the exit code.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, CommanderError } from 'commander';
import { addConfig } from './config';
import { addCheck } from './check';
import { addConvert } from './convert';
import { addCopy } from './copy';
import { addDump } from './dump';
import { Exit, reportFailure } from './exit';
import { addHist } from './hist';
import { addInfo } from './info';
import { addPlot } from './plot';
import { addPulse } from './pulse';
import { addSimulate } from './simulate';
import { addView } from './view';

const EXIT_CODES = `
Exit codes: 0 done, 1 failure, 2 wrong usage, 3 done but with data lost.`;

export function createProgram(): Command {
  const { version } = JSON.parse(readFileSync(join(__dirname, '../../package.json'), 'utf8')) as { version: string };
  const program = new Command('daqio')
    .description('Read, write and replay FlashCam FCIO, ORCA and SLAC Rogue data.')
    .version(version)
    .showHelpAfterError('(add --help for usage)')
    .addHelpText('after', EXIT_CODES)
    .exitOverride();
  addInfo(program);
  addDump(program);
  addCheck(program);
  addCopy(program);
  addConvert(program);
  addHist(program);
  addPulse(program);
  addView(program);
  addPlot(program);
  addSimulate(program);
  addConfig(program);
  return program;
}

function endOnOutputError(error: NodeJS.ErrnoException): void {
  // EPIPE: the reader, such as head, has seen enough.
  if (error.code !== 'EPIPE') reportFailure(error);
  process.exit();
}

export async function main(args: readonly string[]): Promise<void> {
  process.stdout.on('error', endOnOutputError);
  try {
    await createProgram().parseAsync(args, { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? Exit.ok : Exit.usage;
    else reportFailure(error);
  }
}
