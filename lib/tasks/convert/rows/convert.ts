import { DaqError } from '../../../errors';
import type { Job } from '../job';
import { emptyFcioColumn, fcioFields, fcioRows } from './fcio';
import { emptyRogueColumn, rogueFields, rogueRows } from './rogue';
import type { RowSink, RowSinkFactory } from './rows';

const KINDS = {
  fcio: { name: 'FCIO', fields: fcioFields, rows: fcioRows, emptyColumn: emptyFcioColumn },
  rogue: { name: 'Rogue', fields: rogueFields, rows: rogueRows, emptyColumn: emptyRogueColumn },
};

/** The formats that have one table: a row for each trace or record of all inputs. */
export async function convertToRows(job: Job, createSink: RowSinkFactory): Promise<void> {
  let table: { kind: (typeof KINDS)['fcio' | 'rogue']; fields: string[]; sink: RowSink } | undefined;
  for await (const { source, format } of job.inputs()) {
    const kind = KINDS[format === 'rogue' ? 'rogue' : 'fcio'];
    if (table && table.kind !== kind) {
      const cause = `this is not ${table.kind.name} data as the inputs before it are, and one table cannot hold both`;
      throw new DaqError('ERR_DAQ_FORMAT', source.identity.name, 0, cause);
    }
    const fields = kind.fields(job);
    table ??= { kind, fields, sink: await createSink(job, fields) };
    for await (const batch of kind.rows(source, fields, job)) {
      table.sink.add(batch);
      job.rows += batch.length;
    }
  }
  if (!table) return;
  const { kind, fields, sink } = table;
  const columns = Object.fromEntries(fields.map((field) => [field, kind.emptyColumn(field)]));
  if (job.rows === 0) sink.add({ length: 0, columns, path: '' });
  sink.finish();
}
