import type { FcioState, SpectrumReply } from '../../protocol';
import { address } from '../address';
import { Chart } from '../chart';
import { h, panel, select, setPressed, setText } from '../dom';
import type { Key } from '../keys';
import { counted, formatCount } from '../text';
import { seriesColour } from '../theme';
import { type Scope, Summary } from './scope';

const FIELDS = { energy: 'FPGA energy', amplitude: 'Amplitude' };

function meaningOf(
  { filled, events, withoutEnergy, isGrowing }: SpectrumReply,
  state: FcioState,
  isAmplitude: boolean,
): string {
  const soFar = isGrowing ? ' so far' : '';
  if (isAmplitude) return `Highest sample less baseline, from ${counted(filled, 'event')} with samples${soFar}.`;
  const zeros = withoutEnergy > 0 ? ` Left out: ${counted(withoutEnergy, 'trace')} with no energy.` : '';
  const all = counted(events, 'event') + soFar;
  if (filled === events) return `${state.access === 'file' ? 'From' : 'Not thinned: from'} all ${all}.${zeros}`;
  const sample = `the counts are a sample of ${formatCount(filled)} of ${all}, and give no rates`;
  return `Thinned to at most ${formatCount(state.maxRate)} a second: ${sample}.${zeros}`;
}

export class SpectrumPanel {
  private readonly chart: Chart = new Chart(() => this.summary.update());
  private readonly note: HTMLElement = h('p.note');
  private readonly scales: HTMLButtonElement[] = ['Linear', 'Log'].map((name, i) =>
    h('button', { onclick: () => this.setLogarithmic(i === 1) }, name),
  );
  private readonly field: HTMLSelectElement = select(
    'Spectrum of',
    (field) => this.setField(field),
    Object.entries(FIELDS),
  );
  readonly element: HTMLElement = panel(
    'spectrum',
    'Energy spectrum',
    [this.field, h('div.group', {}, ...this.scales)],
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
      return { channels: this.channels.join(), of: this.field.value, from, to, scale: address.get('scale') };
    },
    (reply, asked) => this.show(reply, `${asked.channels}`.split(','), asked.of === 'amplitude'),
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
    this.field.hidden = state.access === 'peer';
    this.field.value = !this.field.hidden && address.get('of') === 'amplitude' ? 'amplitude' : 'energy';
    if (!scope.setup) setText(this.note, '');
    this.summary.update(scope);
  }

  private setField(field: string): void {
    address.set('of', field === 'amplitude' ? field : undefined);
    this.chart.zoomTo();
  }

  private setLogarithmic(isLogarithmic: boolean): void {
    address.set('scale', isLogarithmic ? 'log' : undefined);
    this.summary.update();
  }

  private show(reply: SpectrumReply, channels: string[], isAmplitude: boolean): void {
    const { start, width, counts } = reply;
    const { isLogarithmic } = this;
    this.scales.forEach((button, i) => setPressed(button, isLogarithmic === (i === 1)));
    setText(this.note, reply.events > 0 ? meaningOf(reply, this.state, isAmplitude) : '');
    if (reply.events === 0) return this.chart.say('No events');
    if (counts.length === 0) return this.chart.say('No channels are chosen');
    if (counts[0].length === 0)
      return this.chart.say(reply.isGrowing ? 'No counts so far' : 'These channels have no counts here');
    // An empty bin at either end brings the line down to the axis.
    this.chart.draw({
      x: Array.from({ length: counts[0].length + 3 }, (_, i) => start + (i - 1) * width),
      xLabel: isAmplitude ? 'Amplitude (ADC counts)' : FIELDS.energy,
      yLabel: `Counts in bins of ${formatCount(width)}`,
      lines: counts.map((bins, i) => ({
        label: `Ch ${channels[i]}`,
        colour: seriesColour(i),
        values: [0, ...bins, 0, 0],
      })),
      isStepped: true,
      startsAtZero: true,
      isLogarithmic,
      isCount: true,
    });
  }
}
