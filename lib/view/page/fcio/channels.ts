import { formatNumberList, parseNumberList } from '../../../common/format';
import { type EventReply, MOST_DRAWN } from '../../protocol';
import { fill, h, panel, setPressed, setText } from '../dom';
import type { Key } from '../keys';
import { formatCount, formatHex, formatNumber } from '../text';
import { seriesColour } from '../theme';

/** More channels than this are shown as a map of small squares. */
const MOST_LISTED = 48;
const SHADES = 8;

const inputOf = (entry: number): string => `0x${formatHex(entry >>> 16, 4)}/${entry & 0xffff}`;

/** All channels of the Config, shaded by the heights of their pulses in the event, to choose from. */
export class ChannelsPanel {
  private readonly input: HTMLInputElement = h('input', { placeholder: '0,3,8-11', ariaLabel: 'Channels to draw' });
  private readonly auto: HTMLButtonElement = h(
    'button',
    { title: 'The six highest pulses of each event', onclick: () => this.toggleAuto() },
    'Auto',
  );
  private readonly list: HTMLElement = h('div.cells');
  private readonly note: HTMLElement = h('p.note');
  readonly element: HTMLElement = panel('channels', 'Channels', [this.auto], this.input, this.list, this.note);
  readonly keys: Key[] = [
    { keys: ['c'], does: 'Type the channels', actions: [(): void => this.input.select()] },
    { keys: ['a'], does: 'Choose them by pulse height, or keep these', actions: [(): void => this.toggleAuto()] },
    {
      keys: ['[', ']'],
      does: 'The channels before or after these',
      actions: [(): void => this.shift(-1), (): void => this.shift(1)],
    },
  ];
  private cells: HTMLButtonElement[] = [];
  private event: EventReply | undefined;
  private isAuto: boolean = true;

  /** With no channels, the server is to choose. */
  constructor(private readonly choose: (channels: number[] | undefined) => void) {
    this.input.oninput = () => (this.input.ariaInvalid = 'false');
    this.input.onchange = () => this.takeInput();
    // One listener serves thousands of cells.
    const channelAt = ({ target }: Event): number =>
      this.cells.indexOf((target as Element).closest('button') as HTMLButtonElement);
    this.list.onclick = (event) => this.pick(channelAt(event), event.shiftKey);
    this.list.onpointerover = (event) => this.explain(channelAt(event));
  }

  show(event: EventReply, wanted: number[] | undefined, isAuto: boolean): void {
    const { tracemap, traces, heights, channels } = event;
    if (event.setup !== this.event?.setup) this.build(tracemap);
    [this.event, this.isAuto] = [event, isAuto];
    const heightOf = new Map(traces.map((trace, row) => [trace, heights[row] ?? NaN]));
    const highest = Math.max(1, ...heights.map(Number));
    this.cells.forEach((cell, channel) => {
      const [height, order] = [heightOf.get(channel), channels.indexOf(channel)];
      const shade =
        height === undefined ? 'absent' : `shade-${Math.round((SHADES * Math.max(0, height || 0)) / highest)}`;
      if (cell.className !== shade) cell.className = shade;
      if (cell.lastChild)
        setText(cell.lastChild as Element, height === undefined ? '–' : formatNumber(Math.round(height) + 0));
      if (order < 0 && cell.getAttribute('aria-pressed') === 'false') return;
      setPressed(cell, order >= 0);
      cell.style.setProperty('--colour', order < 0 ? null : `var(${seriesColour(order)})`);
    });
    setPressed(this.auto, isAuto);
    if (document.activeElement !== this.input) this.input.value = formatNumberList(wanted ?? channels);
    const isUnknown = wanted?.some((channel) => channel >= tracemap.length);
    const count = formatCount(tracemap.length);
    let note = `${count} in all, with their pulse heights. Shift-click shows one alone.`;
    if (isUnknown) note = `This Config has only the channels 0 to ${tracemap.length - 1}.`;
    else if (wanted && wanted.length > MOST_DRAWN) note = `Only the first ${MOST_DRAWN} of these are drawn.`;
    setText(this.note, note);
  }

  /** There is no event. */
  clear(): void {
    this.event = undefined;
    this.build([]);
    setText(this.note, '');
  }

  private build(tracemap: number[]): void {
    const isListed = tracemap.length <= MOST_LISTED;
    this.cells = tracemap.map((entry, channel) => {
      const parts = isListed
        ? [h('i.swatch'), h('b', {}, `${channel}`), h('small', {}, inputOf(entry)), h('span')]
        : [];
      return h('button', { ariaLabel: `Channel ${channel}`, tabIndex: isListed ? 0 : -1 }, ...parts);
    });
    this.list.className = `cells ${isListed ? 'listed' : tracemap.length > 400 ? 'mapped dense' : 'mapped'}`;
    fill(this.list, ...this.cells);
  }

  private explain(channel: number): void {
    if (!this.event || channel < 0) return;
    const { tracemap, traces, energies, baselines } = this.event;
    const row = traces.indexOf(channel);
    const [energy, baseline] = [energies, baselines].map((values) => formatNumber(values[row] ?? NaN));
    const values = row < 0 ? 'Not in this event' : `FPGA energy ${energy}, baseline ${baseline}`;
    this.cells[channel].title = `Channel ${channel}, card and input ${inputOf(tracemap[channel])}\n${values}`;
  }

  private pick(channel: number, isAlone: boolean): void {
    if (channel < 0) return;
    const chosen = isAlone ? [] : (this.event?.channels ?? []);
    this.choose(chosen.includes(channel) ? chosen.filter((other) => other !== channel) : [...chosen, channel]);
  }

  private shift(direction: number): void {
    const channels = this.event?.channels ?? [];
    const [low, high] = [Math.min(...channels), Math.max(...channels)];
    const by = Math.max(-low, Math.min(this.cells.length - 1 - high, direction * (high - low + 1)));
    if (channels.length > 0) this.choose(channels.map((channel) => channel + by));
  }

  private toggleAuto(): void {
    this.choose(this.isAuto ? this.event?.channels : undefined);
  }

  private takeInput(): void {
    const text = this.input.value.trim().replace(/\s*-\s*/g, '-');
    const channels = parseNumberList(text.replace(/[\s,]+/g, ','));
    this.input.ariaInvalid = String(text !== '' && !channels);
    if (text !== '' && !channels) return setText(this.note, 'Write numbers and ranges, such as 0,3,8-11.');
    this.input.blur();
    this.choose(channels);
  }
}
