import type { Command } from 'commander';
import { reportFailure } from './exit';
import { addInputOptions, type InputOptions, openInput } from './input';
import { print } from './output';
import { addRogueOptions, type RogueOptions } from './rogue/options';

interface InfoOptions extends InputOptions, RogueOptions {
  json?: boolean;
}

/** What `info` says of one file. */
export interface Report {
  json: object;
  text: string;
}

async function reportOn(file: string, options: InfoOptions): Promise<Report> {
  const input = await openInput(file, options);
  if (input.format === 'rogue') return (await import('./rogue/info.js')).rogueReport(input, options);
  const { fcioReport } = await import('./fcio/info.js');
  return fcioReport(input, options);
}

export function addInfo(program: Command): void {
  const command = program
    .command('info')
    .description('summarise files: format, config, records, channels, rate, dead time, card errors and damage')
    .argument('<file...>', 'files or peers; - is standard input')
    .option('--json', 'print one JSON object, on one line, for each file');
  addRogueOptions(command, ['configChannel']);
  addInputOptions(command, ['stream', 'recover', 'timeout']).action(async (files: string[], options: InfoOptions) => {
    for (const [i, file] of files.entries()) {
      try {
        const { json, text } = await reportOn(file, options);
        await print(options.json ? `${JSON.stringify(json)}\n` : `${i > 0 ? '\n' : ''}${text}`);
      } catch (error) {
        reportFailure(error);
      }
    }
  });
}
