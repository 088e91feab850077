import { PAYLOAD_WINDOW_BYTES, type RecordReply } from '../../protocol';
import { address } from '../address';
import { Chart } from '../chart';
import { fill, h, iconButton, panel, select, setText } from '../dom';
import type { Key } from '../keys';
import { counted, formatCount, formatHex } from '../text';
import { seriesColour } from '../theme';
import { bytesOfType, INTEGER_TYPES, integersOf } from './integers';

const HEX_BYTES = 4096;
const BYTES_PER_LINE = 16;

function hexOf(bytes: Uint8Array, start: number): string {
  const lines: string[] = [];
  for (let at = 0; at < bytes.length; at += BYTES_PER_LINE) {
    const line = Array.from(bytes.subarray(at, at + BYTES_PER_LINE));
    const digits = line.map((byte, i) => formatHex(byte, 2) + (i === 7 ? ' ' : '')).join(' ');
    const text = line.map((byte) => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '.')).join('');
    lines.push(`${formatHex(start + at, 8)}   ${digits.padEnd(3 * BYTES_PER_LINE)}   ${text}`);
  }
  return lines.join('\n');
}

/** A payload as hex, or plotted as the type that the address names, or as the fields of `--layout`. */
export class PayloadPanel {
  private readonly chart: Chart = new Chart();
  private readonly hex: HTMLElement = h('pre.hex.scroll', { hidden: true });
  private readonly note: HTMLElement = h('span.note');
  private readonly singles: HTMLElement = h('div.singles', { hidden: true });
  private readonly from: HTMLInputElement = h('input.position', { inputMode: 'numeric' });
  private readonly type: HTMLSelectElement = select('Show as', (type) => this.setType(type), [
    ['layout', 'Layout'],
    ['hex', 'Hex'],
    ...INTEGER_TYPES.map((type) => [type, type.replace(/be$/, ', big-endian')]),
  ]);
  private readonly pager: HTMLButtonElement[] = [
    iconButton('previous', 'Earlier bytes', () => this.turn(-1)),
    iconButton('next', 'Later bytes', () => this.turn(1)),
  ];
  private readonly paging: HTMLElement[] = [h('label', {}, 'From byte', this.from), h('div.group', {}, ...this.pager)];
  readonly element: HTMLElement = panel(
    'payload',
    'Payload',
    [this.note, ...this.paging, this.type],
    this.singles,
    this.chart.element,
    this.hex,
  );
  readonly keys: Key[] = [
    { keys: ['h'], does: 'Hex or a plot', actions: [(): void => this.setType(this.isHex ? this.plotted : 'hex')] },
  ];
  private plotted: string = 'uint16';
  private hasLayout: boolean = false;

  constructor(private readonly reload: () => void) {
    this.from.onchange = () => {
      const from = Number(this.from.value);
      this.from.blur();
      this.startAt(Number.isSafeInteger(from) ? from : 0);
    };
  }

  private get isHex(): boolean {
    return !this.showsLayout && !INTEGER_TYPES.includes(address.get('as') ?? '');
  }

  private get showsLayout(): boolean {
    return this.hasLayout && (address.get('as') ?? 'layout') === 'layout';
  }

  private get pageBytes(): number {
    return this.isHex ? HEX_BYTES : PAYLOAD_WINDOW_BYTES;
  }

  /** `start` is the byte at which the reply's payload starts. */
  show(record: RecordReply, start: number): void {
    const { payload, size, fields, misfit } = record;
    this.hasLayout = fields !== undefined || misfit !== undefined;
    this.type.options[0].hidden = !this.hasLayout;
    this.singles.hidden = true;
    for (const element of this.paging) element.hidden = this.showsLayout;
    if (this.showsLayout) return this.showFields(record);
    const text = atob(payload).slice(0, this.pageBytes);
    const bytes = new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
    const type = (this.type.value = this.isHex ? 'hex' : (this.plotted = address.get('as') as string));
    const used = this.isHex ? bytes.length : bytes.length - (bytes.length % bytesOfType(type));
    if (document.activeElement !== this.from) this.from.value = String(start);
    this.pager[0].disabled = start === 0;
    this.pager[1].disabled = start + this.pageBytes >= size;
    if (used === 0)
      return this.say(size === 0 ? 'This record is empty' : `This record has only ${counted(size, 'byte')}`);
    setText(this.note, `${used < size ? `${formatCount(used)} of ` : ''}${counted(size, 'byte')}`);
    [this.hex.hidden, this.chart.element.hidden] = [!this.isHex, this.isHex];
    if (this.isHex) return setText(this.hex, hexOf(bytes, start));
    const values = integersOf(bytes, type);
    const xLabel = start > 0 ? `Index, from byte ${formatCount(start)}` : 'Index';
    this.chart.draw({
      x: [...values.keys()],
      xLabel,
      yLabel: 'Value',
      lines: [{ label: type, colour: seriesColour(0), values }],
    });
  }

  say(message: string, isFailure?: boolean): void {
    [this.singles.hidden, this.hex.hidden, this.chart.element.hidden] = [true, true, false];
    setText(this.note, '');
    this.chart.say(message, isFailure);
  }

  private showFields({ fields = [], misfit, size }: RecordReply): void {
    this.type.value = this.plotted = 'layout';
    if (misfit) return this.say(`This record does not fit the layout: ${misfit}`, true);
    const singles = fields.flatMap(({ name, text }) =>
      text === undefined ? [] : h('span', {}, name, h('b', {}, text)),
    );
    fill(this.singles, ...singles);
    const arrays = fields.flatMap(({ name, values, length = 0 }) => (values ? { name, values, length } : []));
    const longest = Math.max(0, ...arrays.map(({ values }) => values.length));
    const isShortened = arrays.some(({ values, length }) => values.length < length);
    setText(
      this.note,
      counted(size, 'byte') + (isShortened ? `; only the first ${formatCount(longest)} values are drawn` : ''),
    );
    [this.singles.hidden, this.hex.hidden, this.chart.element.hidden] = [singles.length === 0, true, longest === 0];
    const x = [...Array(longest).keys()];
    const lines = arrays.map(({ name, values }, i) => ({
      label: name,
      colour: seriesColour(i),
      values: x.map((at) => values[at] ?? null),
    }));
    if (longest > 0) this.chart.draw({ x, xLabel: 'Index', yLabel: 'Value', lines });
  }

  private setType(type: string): void {
    address.set('as', type === (this.hasLayout ? 'layout' : 'hex') ? undefined : type);
    this.chart.zoom = undefined;
    this.reload();
  }

  private turn(pages: number): void {
    this.startAt((address.count('from') ?? 0) + pages * this.pageBytes);
  }

  private startAt(byte: number): void {
    address.set('from', byte > 0 ? byte : undefined);
    this.reload();
  }
}
