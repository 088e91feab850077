import type { Command } from 'commander';
import { addFlags, type Flags } from './flags';

async function runInfo(files: string[], flags: Flags): Promise<void> {
  const { printReports } = await import('./reports.js');
  const { SUMMARISE } = await import('../tasks/summarise/summarise.js');
  const { summaryPrinter } = await import('./text/summary.js');
  await printReports(SUMMARISE, files, flags, summaryPrinter);
}

export function addInfo(program: Command): void {
  const command = program
    .command('info')
    .description('summarise files: format, config, records, channels, rate, dead time, card errors and damage')
    .argument('<file...>', 'files, folders or peers; - is standard input');
  addFlags(command, ['json', 'segments', 'configChannel', 'stream', 'recover', 'timeout', 'threads']).action(runInfo);
}
