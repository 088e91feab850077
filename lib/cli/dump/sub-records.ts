import { DaqError } from '../../errors';
import { FileReader } from '../../rogue/file/file-reader';
import type { DumpFlags } from '../dump';
import { reportDamage } from '../exit';
import type { Row } from './rogue-text';

/** The command's own reader cannot split batches, since it learns only on the way which channels carry config. */
export function* subRecordsOf(row: Row, path: string, { batched = true, recover }: DumpFlags): Generator<Row> {
  const { header, data } = row;
  const length = Buffer.from(Uint32Array.of(data.length + 4).buffer);
  const record = Buffer.concat([length, Buffer.of(0, 0, 0, header.channel), data]);
  try {
    for (const [, batch, part] of new FileReader(record, { batched, compression: 'none' }).records()) {
      yield { ...row, batch, data: part };
    }
  } catch (error) {
    if (!(error instanceof DaqError)) throw error;
    const goesOn = recover || header.error !== 0;
    const cause = error.message.replace(/^.*?at byte 0: /, '');
    const loss = new DaqError(error.code, path, header.offset, cause, goesOn ? record.length : 0);
    if (!goesOn) throw loss;
    reportDamage(loss);
  }
}
