import { formatCount } from '../../common/format';
import type { FileReader, RogueHeader, RogueRecord } from '../../rogue';
import type { RecordReply, RecordRow } from '../protocol';
import { Refusal } from '../query';
import { Turns } from '../turns';
import type { Marks } from './channels';
import { treeOf } from './config';
import { describePayload, type PayloadRequest } from './payload';

/** How many records are listed on either side of the one that is shown. */
export const ROWS_AROUND = 25;
/** Reading through this many records is faster than a seek. */
const SHORT_WAY = 256;

/** A channel whose records alone are listed. */
export interface ListedChannel {
  channel: number;
  marks: Marks;
}

/** Gives any record of a run's files, with the config as it stood there. */
export class RecordFile {
  private readonly turns: Turns = new Turns();

  constructor(
    private readonly reader: FileReader,
    private readonly seeksQuickly: boolean,
  ) {}

  /** With a listed channel, the record is the first of that channel from `n` on, or else its last. */
  at(n: number, listed: ListedChannel | undefined, request: PayloadRequest, signal: AbortSignal): Promise<RecordReply> {
    return this.turns.take(signal, async () => {
      const wanted = Math.min(n, listed?.marks.last ?? n);
      const rows: RecordRow[] = [];
      let found: Omit<RecordReply, 'rows'> | undefined;
      let after = 0;
      try {
        for await (const [header, payload] of this.recordsAround(wanted, listed, signal)) {
          const row = this.rowOf(header);
          if (rows.push(row) > ROWS_AROUND && row.index < wanted) rows.shift();
          if (row.index < wanted) continue;
          const { path, configDict } = this.reader;
          found ??= {
            ...row,
            place: [path, header.offset],
            ...describePayload(payload, request),
            config: treeOf(configDict),
          };
          if (after++ === ROWS_AROUND) break;
        }
      } catch (error) {
        // Damage further on must not hide the whole records before it.
        if (!found && !(error instanceof RangeError)) throw error;
      }
      if (found) return { ...found, rows };
      throw new Refusal(404, `There is no data record ${formatCount(n)}; records are counted from 0`);
    });
  }

  close(): void {
    this.reader.close();
  }

  private rowOf({ channel, size, flags, error }: RogueHeader): RecordRow {
    return { index: this.reader.totCount - 1, channel, size, flags, error };
  }

  private async *recordsAround(
    n: number,
    listed: ListedChannel | undefined,
    signal: AbortSignal,
  ): AsyncGenerator<RogueRecord> {
    const { reader } = this;
    await reader.seekAsync(listed?.marks.before(n, ROWS_AROUND) ?? Math.max(0, n - ROWS_AROUND), { signal });
    for await (const record of reader.records({ signal })) {
      if (listed && record[0].channel !== listed.channel) continue;
      const position = reader.totCount - 1;
      yield record;
      if (!listed) continue;
      const { last, spacing, positions } = listed.marks;
      if (position >= last) return;
      const next = spacing === 1 && this.seeksQuickly ? positions[positions.indexOf(position) + 1] : position;
      if (next > position + SHORT_WAY) await reader.seekAsync(next, { signal });
    }
  }
}
