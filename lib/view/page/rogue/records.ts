import type { ChannelTally, RecordReply, RecordRow } from '../../protocol';
import { type Child, choiceRow, fill, h, panel, setText, table } from '../dom';
import { formatBytes, formatCount, formatHex } from '../text';

const errorCell = (count: number, text: string): Child => (count > 0 ? h('b.failure', {}, text) : '0');

export class ChannelsPanel {
  private readonly list: HTMLElement = h('div.scroll');
  readonly element: HTMLElement = panel('tallies', 'Channels', [], this.list);

  /** With no channel, the records of all are wanted. */
  constructor(private readonly choose: (channel: number | undefined) => void) {}

  show(tallies: ChannelTally[], chosen: number | undefined): void {
    const sum = (field: keyof ChannelTally): number => tallies.reduce((total, tally) => total + tally[field], 0);
    const all = { channel: undefined, records: sum('records'), bytes: sum('bytes'), errors: sum('errors') };
    const rows = [all, ...tallies].map(({ channel, records, bytes, errors }) => {
      const cells = [
        `${channel ?? 'All'}`,
        formatCount(records),
        formatBytes(bytes),
        errorCell(errors, formatCount(errors)),
      ];
      return choiceRow(cells, channel === chosen, () => this.choose(channel));
    });
    fill(this.list, table(['Channel', 'Records', 'Payload', 'Errors'], rows));
  }
}

/** The records around the one that is shown. */
export class RecordsPanel {
  private readonly list: HTMLElement = h('div.scroll');
  private readonly place: HTMLElement = h('p.note');
  readonly element: HTMLElement = panel('records', 'Records', [], this.list, this.place);

  constructor(private readonly choose: (index: number) => void) {}

  show(record: RecordReply | undefined, thinning: string): void {
    const { list } = this;
    setText(this.place, record?.place ? `At byte ${formatCount(record.place[1])} of ${record.place[0]}` : thinning);
    if (!record) return fill(list, h('p.message', {}, 'No records'));
    const rowOf = ({ index, channel, size, flags, error }: RecordRow): HTMLTableRowElement => {
      const cells = [formatCount(index), `${channel}`, formatCount(size), `0x${formatHex(flags, 4)}`];
      return choiceRow([...cells, errorCell(error, `${error}`)], index === record.index, () => this.choose(index));
    };
    const rows = record.rows.map(rowOf);
    fill(list, table(['Position', 'Channel', 'Bytes', 'Flags', 'Error'], rows));
    const current = rows[record.rows.findIndex(({ index }) => index === record.index)];
    list.scrollTop = current.offsetTop - list.clientHeight / 2;
  }
}
