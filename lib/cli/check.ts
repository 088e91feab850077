import type { Command } from 'commander';
import { addFlags, type Flags } from './flags';

const HELP = `
It reads on after damage. Gaps in event numbers, time that runs backwards, card errors, errored Rogue frames and missing
segments are warnings: an undamaged file exits with 0, warnings or not. A damaged one exits with 3, and one that cannot
be read with 1.`;

async function runCheck(files: string[], flags: Flags): Promise<void> {
  const { printReports } = await import('./reports.js');
  const { CHECK } = await import('../tasks/check/check.js');
  const { checkPrinter } = await import('./text/check.js');
  await printReports(CHECK, files, flags, checkPrinter());
}

export function addCheck(program: Command): void {
  const command = program
    .command('check')
    .description('read files to their ends, and report damage with its offsets and anything suspicious')
    .argument('<file...>', 'files, folders or peers; - is standard input')
    .addHelpText('after', HELP);
  addFlags(command, ['json', 'segments', 'stream', 'timeout', 'threads']).action(runCheck);
}
