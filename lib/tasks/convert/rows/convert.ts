// The formats that hold one table, with a row for each trace or record of all inputs. fcio.ts and rogue.ts make the
// rows, a format's RowSink turns them into bytes, and output.ts writes those.
import { DaqError } from '../../../errors';
import { type Job, type JobInput, kindOf } from '../job';
import { TableOutput } from './output';
import { type RowSink, type RowSinkFactory, type RowSource, TableMetadata } from './rows';

/** The rows of the inputs that are of the same kind as `input`. */
export async function rowSourceFor(input: JobInput, job: Job, metadata: TableMetadata): Promise<RowSource> {
  if (kindOf(input) === 'Rogue') return new (await import('./rogue.js')).RogueRows(job, metadata);
  return new (await import('./fcio.js')).FcioRows(job, metadata);
}

export async function convertToRows(job: Job, createSink: RowSinkFactory): Promise<void> {
  const [output, metadata] = [new TableOutput(job), new TableMetadata()];
  let table: { rows: RowSource; sink: RowSink } | undefined;
  try {
    for await (const input of job.inputsOfOneKind()) {
      if (!table) {
        const rows = await rowSourceFor(input, job, metadata);
        table = { rows, sink: await createSink({ job, fields: rows.fields, metadata, output }) };
      }
      for await (const batch of table.rows.rowsOf(input)) {
        await table.sink.add(batch);
        job.rows += batch.length;
        // The next rows of a live input may take long, and someone is reading.
        if (output.isInPlace && input.source.identity.isStream) await output.flush();
        await output.pause();
      }
    }
    const emptyBatch = table?.rows.finish();
    if (emptyBatch) await table?.sink.add(emptyBatch);
    await table?.sink.finish();
    await output.finish();
  } catch (error) {
    // What has gone into a pipe cannot be taken back, so it should end with the last row before the damage.
    if (output.isInPlace && error instanceof DaqError) await output.finish().catch(() => undefined);
    throw error;
  } finally {
    table?.sink.close?.();
    output.close();
  }
}
