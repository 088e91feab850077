import type { Job, JobInput } from '../../tasks/convert/job';
import { rowSourceFor } from '../../tasks/convert/rows/convert';
import { TableMetadata } from '../../tasks/convert/rows/rows';
import { linesOf } from '../../tasks/convert/rows/text-rows';
import type { DumpFlags } from '../dump';
import { print } from '../output';
import type { Printer } from './dump';

/** Times and fractions need more room than counts do. */
const WIDE_FIELDS = /_n?sec$|^wf_(bas|noi|amp)|^(bl|pz)_|^trap|^A_max|^AoE/;

function alignedLines(csv: string, fields: readonly string[]): string {
  const widths = fields.map((field) => Math.max(field.length, WIDE_FIELDS.test(field) ? 20 : 8));
  const align = (line: string): string =>
    line
      .split(',')
      .map((cell, i) => cell.padStart(widths[i]))
      .join('  ');
  return csv.replace(/.+/g, align);
}

/** Prints a row for each trace, or for each Rogue record that has a layout. */
export async function rowPrinter(first: JobInput, job: Job, { json, csv }: DumpFlags): Promise<Printer> {
  const rows = await rowSourceFor(first, job, new TableMetadata());
  const { fields } = rows;
  const laidOut = (lines: string): string => (csv || json ? lines : alignedLines(lines, fields));
  if (!json) await print(laidOut(`${fields.join()}\n`));
  return {
    async print(input) {
      for await (const batch of rows.rowsOf(input)) {
        job.rows += batch.length;
        await print(laidOut(linesOf(batch, fields, json ? 'ndjson' : 'csv')));
      }
    },
    async finish() {
      rows.finish();
      const missing = job.plan.layout ? 'no record' : 'no trace has these fields and';
      if (job.rows === 0) job.warn(`${first.source.identity.name}: ${missing} is in the selection`);
    },
  };
}
