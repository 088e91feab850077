// This folder turns raw data into files for analysis. options.ts checks what the user asks for, and formats.ts has one
// entry for each output format. A format gets a Job, which opens the inputs in turn and owns the outputs.
// LH5 has many tables, and lives in lh5/ and hdf5/. The other formats hold one table: rows/ makes its rows from FCIO or
// Rogue data, and hands them to the format's RowSink.
import type { DaqError } from '../../errors';
import type { Source } from '../../fcio/reader/options';
import { checkPeer } from '../../io/peer';
import { FORMATS } from './formats';
import { Job } from './job';
import { checkConvertOptions, type ConvertOptions } from './options';

/** What `convert` has done. */
export interface Converted {
  /** The number of rows: of traces, in LH5 those with samples, or of Rogue records. */
  rows: number;
  /** With `skipMisfits`, the number of Rogue records that did not fit the layout. */
  misfits: number;
  /** The files that were written. With `outSpec` there can be several. */
  outputs: string[];
  /** The truncated ends and, with `recover`, the lost ranges of the inputs. */
  damage: DaqError[];
}

/**
 * Converts FCIO, ORCA or Rogue data into LEGEND's raw tier (`.lh5`), `.parquet`, `.arrow`, `.csv` or `.ndjson`. A file
 * gets its name only when it is whole, so a failure or an abort leaves none. `'-'` is standard output.
 */
export async function convert(
  sources: Source | readonly Source[],
  output: string | URL,
  options: ConvertOptions = {},
): Promise<Converted> {
  const peer = checkPeer('output', output);
  const plan = checkConvertOptions(peer, options);
  const job = new Job(sources, peer, plan);
  try {
    plan.signal?.throwIfAborted();
    await FORMATS[plan.format].write(job);
    plan.signal?.throwIfAborted();
    // With an out_spec, the warning comes from the code that knows its tables.
    if (job.rows === 0 && plan.outSpec === undefined) {
      const missing = plan.format === 'lh5' ? 'event with samples' : 'record';
      job.warn(`${peer} has no rows: no ${missing} was found or selected`);
    }
    return { rows: job.rows, misfits: job.misfits, outputs: job.commit(), damage: job.damage.entries };
  } finally {
    job.discard();
  }
}
