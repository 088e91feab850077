// This folder prints for `dump`. The inputs and the rows are those of `convert`, and rows.ts prints the rows. The other
// files print whole records, which no output format holds.
import { Job, type JobInput, kindOf } from '../../tasks/convert/job';
import { checkConvertOptions } from '../../tasks/convert/options';
import type { DumpFlags } from '../dump';
import { reportDamage, reportWarning, UsageError } from '../exit';
import { optionsOf } from '../task';

/** Prints the inputs of one kind, one after the other. */
export interface Printer {
  print(input: JobInput): Promise<void>;
  finish?(): Promise<void>;
}

const DEFAULT_FIELDS =
  'eventnumber unix_time_utc_nsec trace_idx card_address card_channel fpga_baseline fpga_energy'.split(' ');

async function printerFor(input: JobInput, job: Job, flags: DumpFlags): Promise<Printer> {
  const { fields, channels, csv, where, pulse, baselineSamples, layout, config, bytes } = flags;
  if (kindOf(input) === 'Rogue') {
    if (layout) return (await import('./rows.js')).rowPrinter(input, job, flags);
    return new (await import('./rogue-records.js')).RoguePrinter(job, flags);
  }
  if ((config ?? bytes) !== undefined) {
    throw new UsageError(
      `--${config ? 'config' : 'bytes'} is for Rogue files, and ${input.source.identity.name} is not one`,
    );
  }
  if (!(fields ?? channels ?? csv ?? where ?? pulse ?? baselineSamples)) {
    return (await import('./fcio-records.js')).fcioPrinter(job, flags);
  }
  job.plan.fields ??= DEFAULT_FIELDS;
  return (await import('./rows.js')).rowPrinter(input, job, flags);
}

export async function dump(files: string[], flags: DumpFlags): Promise<void> {
  const isOwn = (name: string): boolean => ['csv', 'config', 'bytes', 'follow'].includes(name);
  const shared = Object.fromEntries(Object.entries(optionsOf(flags)).filter(([name]) => !isOwn(name)));
  const plan = checkConvertOptions('-', { ...shared, onDamage: reportDamage, onWarning: reportWarning });
  const job = new Job(files, '-', { ...plan, follow: flags.follow });
  let printer: Printer | undefined;
  for await (const input of job.inputsOfOneKind()) {
    printer ??= await printerFor(input, job, flags);
    await printer.print(input);
  }
  await printer?.finish?.();
}
