import { fileURLToPath } from 'node:url';
import { misuse } from '../../common/arguments';
import { requireFiles } from '../../common/progress';
import type { DaqError } from '../../errors';
import { checkSources, type Source } from '../../fcio/reader/options';
import { Job } from './job';
import { checkConvertOptions, type ConvertOptions } from './options';
import { PendingFile } from './pending-file';

/** What `convert` has done. */
export interface Converted {
  /** The number of rows: of traces, in LH5 those with samples, or of Rogue records. */
  rows: number;
  /** The cut ends and, with `recover`, the lost ranges of the inputs. */
  damage: DaqError[];
}

/**
 * Converts FCIO, ORCA or Rogue data into one file: LEGEND's raw tier (`.lh5`), Arrow IPC (`.arrow`), `.csv` or
 * `.ndjson`. The output gets its name only when it is whole; after a failure or an abort there is none.
 */
export async function convert(
  sources: Source | readonly Source[],
  output: string | URL,
  options: ConvertOptions = {},
): Promise<Converted> {
  const path = output instanceof URL ? fileURLToPath(output) : output;
  if (typeof path !== 'string' || path === '' || path === '-') throw misuse('output', "a file's path", output);
  const plan = checkConvertOptions(path, options);
  const inputs = checkSources(sources);
  if (inputs.length === 0) throw misuse('sources', 'at least one input', sources, RangeError);
  requireFiles(inputs, path);
  plan.signal?.throwIfAborted();
  const file = new PendingFile(path, plan.overwrite);
  try {
    const job = new Job(inputs, file, plan);
    if (plan.format === 'lh5') await (await import('./lh5/convert.js')).convertToLh5(job);
    else await (await import('./rows/convert.js')).convertToRows(job);
    plan.signal?.throwIfAborted();
    if (job.rows === 0)
      job.warn(
        `${path} has no rows: no ${plan.format === 'lh5' ? 'event with samples' : 'record'} was found or selected`,
      );
    file.commit();
    return { rows: job.rows, damage: job.damage.entries };
  } finally {
    file.discard();
  }
}
