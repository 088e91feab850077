import type { Command } from 'commander';
import { addFlags, type Flags } from './flags';
import { optionsOf, runTask } from './task';

const HELP = `
Lengths are printed in samples. Edit the result, and give it to other commands with --pulse.

Examples:
  daqio pulse run.fcio > pulse.json
  daqio hist run.fcio --field trapEmax --pulse pulse.json`;

export function addPulse(program: Command): void {
  const command = program
    .command('pulse')
    .description('estimate the parameters of trapEmax and the other pulse fields, and print them as JSON')
    .argument('<inputs...>', 'FCIO or ORCA files, folders or peers')
    .addHelpText('after', HELP);
  addFlags(command, ['pulse', 'channels', 'stream', 'threads', 'recover', 'timeout', 'json'], {
    pulse: 'parameters to keep, as JSON or YAML',
    json: 'print the object on one line',
  }).action((inputs: string[], flags: Flags) =>
    runTask(async ({ signal, onDamage, onWarning }) => {
      const { estimatePulse } = await import('../fcio/scan/pulse/estimate.js');
      const pulse = await estimatePulse(inputs, { ...optionsOf(flags), signal, onDamage, onWarning });
      console.log(JSON.stringify(pulse, undefined, flags.json ? undefined : 2));
    }),
  );
}
