import type { Command } from 'commander';
import { DaqError } from '../errors';
import { Findings } from './check/findings';
import { Exit, reportFailure } from './exit';
import { addInputOptions, type InputOptions, openInput } from './input';
import { print } from './output';

interface CheckOptions extends InputOptions {
  json?: boolean;
}

const HELP = `
It reads on after damage. Gaps in event numbers, time that runs backwards, card errors, errored Rogue frames and missing
segments are warnings: a sound file exits with 0, warnings or not. A damaged one exits with 3, and one that cannot be
read with 1.`;

async function checkFile(file: string, options: CheckOptions, runs: Set<string>): Promise<Findings> {
  const { source, format } = await openInput(file, { ...options, recover: true });
  const findings = new Findings(source.identity.name, format);
  try {
    if (format === 'rogue') (await import('./check/rogue.js')).checkRogue(source, findings, runs);
    else (await import('./check/fcio.js')).checkFcio(source, findings, options);
  } catch (error) {
    // Such as damaged compressed data, which nothing can be read after.
    if (!(error instanceof DaqError) || error.code === 'ERR_DAQ_FORMAT') throw error;
    findings.damage.push(error);
  }
  return findings;
}

export function addCheck(program: Command): void {
  const command = program
    .command('check')
    .description('read files to their ends, and report damage with its offsets and anything suspicious')
    .argument('<file...>', 'files or peers; - is standard input')
    .option('--json', 'print one JSON object, on one line, for each file')
    .addHelpText('after', HELP);
  addInputOptions(command, ['stream', 'timeout']).action(async (files: string[], options: CheckOptions) => {
    const runs = new Set<string>();
    for (const file of files) {
      try {
        const findings = await checkFile(file, options, runs);
        if (findings.damage.length > 0) process.exitCode ||= Exit.dataLost;
        await print(options.json ? `${JSON.stringify(findings)}\n` : findings.toText());
      } catch (error) {
        reportFailure(error);
        const { code, message } = error as NodeJS.ErrnoException;
        if (options.json) await print(`${JSON.stringify({ path: file, ok: false, error: { code, message } })}\n`);
      }
    }
  });
}
