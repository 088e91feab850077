import type { FcioState, SpectrumReply } from '../../protocol';
import { address } from '../address';
import { Chart } from '../chart';
import { h, panel, setPressed, setText } from '../dom';
import type { Key } from '../keys';
import { counted, formatCount } from '../text';
import { seriesColour } from '../theme';
import { type Scope, Summary } from './scope';

function meaningOf({ filled, events, withoutEnergy }: SpectrumReply, { maxRate, phase, access }: FcioState): string {
  const zeros = withoutEnergy > 0 ? ` ${counted(withoutEnergy, 'trace')} with no energy are left out.` : '';
  const all = `${counted(events, 'event')}${phase === 'reading' ? ' so far' : ''}`;
  if (filled === events) return `${access === 'file' ? 'From' : 'Not thinned: from'} all ${all}.${zeros}`;
  const share = `${formatCount(filled)} of ${all} (${((100 * filled) / events).toPrecision(2).replace('1.0e+2', '99')}%)`;
  return `Thinned to at most ${formatCount(maxRate)} a second: the counts are a sample of ${share}, and give no rates.${zeros}`;
}

export class SpectrumPanel {
  private readonly chart: Chart = new Chart(() => this.summary.update());
  private readonly note: HTMLElement = h('p.note');
  private readonly scales: HTMLButtonElement[] = ['Linear', 'Log'].map((name, i) =>
    h('button', { onclick: () => this.setLogarithmic(i === 1) }, name),
  );
  readonly element: HTMLElement = panel(
    'spectrum',
    'Energy spectrum',
    [h('div.group', {}, ...this.scales)],
    this.chart.element,
    this.note,
  );
  readonly keys: Key[] = [
    {
      keys: ['l'],
      does: 'Linear or logarithmic spectrum',
      actions: [(): void => this.setLogarithmic(!this.isLogarithmic)],
    },
  ];
  private readonly summary: Summary<SpectrumReply> = new Summary(
    'spectrum',
    () => {
      const [from, to] = this.chart.zoom ?? [];
      return { channels: this.channels.join(), from, to, scale: address.get('scale') };
    },
    (reply, asked) => this.show(reply, `${asked.channels}`.split(',')),
    this.chart,
  );
  private channels: number[] = [];
  private state!: FcioState;
  private setup: string | undefined;

  private get isLogarithmic(): boolean {
    return address.get('scale') === 'log';
  }

  update(scope: Scope, channels: number[], state: FcioState): void {
    if (scope.setup !== this.setup) this.chart.zoom = undefined;
    [this.setup, this.channels, this.state] = [scope.setup, channels, state];
    if (!scope.setup) setText(this.note, '');
    this.summary.update(scope);
  }

  private setLogarithmic(isLogarithmic: boolean): void {
    address.set('scale', isLogarithmic ? 'log' : undefined);
    this.summary.update();
  }

  private show(reply: SpectrumReply, channels: string[]): void {
    const { start, width, counts } = reply;
    const { isLogarithmic } = this;
    this.scales.forEach((button, i) => setPressed(button, isLogarithmic === (i === 1)));
    setText(this.note, reply.events > 0 ? meaningOf(reply, this.state) : '');
    if (reply.events === 0) return this.chart.say('No events');
    if (counts.length === 0) return this.chart.say('No channels are chosen');
    if (counts[0].length === 0) return this.chart.say('These channels have no energies here');
    // An empty bin at either end brings the line down to the axis.
    this.chart.draw({
      x: Array.from({ length: counts[0].length + 3 }, (_, i) => start + (i - 1) * width),
      xLabel: 'FPGA energy',
      yLabel: `Counts in bins of ${formatCount(width)}`,
      lines: counts.map((bins, i) => ({
        label: `Ch ${channels[i]}`,
        colour: seriesColour(i),
        values: [0, ...bins, 0, 0],
      })),
      isStepped: true,
      startsAtZero: true,
      isLogarithmic,
    });
  }
}
