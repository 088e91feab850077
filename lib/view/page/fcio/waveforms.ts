import { formatNumberList } from '../../../common/format';
import type { EventReply } from '../../protocol';
import { timeAxis } from '../../time-axis';
import { address } from '../address';
import { Chart } from '../chart';
import { h, panel, setPressed, setText } from '../dom';
import type { Key } from '../keys';
import { seriesColour } from '../theme';

function whyEmpty({ kind, channels, traces }: EventReply): string {
  if (kind === 'EventHeader') return 'This event is a header alone: it has energies, but no samples';
  if (traces.length === 0) return 'This event has no traces';
  if (channels.length === 0) return 'Choose channels on the left';
  const isListed = channels.some((channel) => traces.includes(channel));
  return isListed
    ? 'These traces have no samples'
    : 'None of these channels is in this event; ⇧ → finds the next that has one';
}

export class WaveformPanel {
  private readonly chart: Chart = new Chart();
  private readonly note: HTMLElement = h('span.note');
  private readonly baseline: HTMLButtonElement = h(
    'button',
    { title: 'The mean of the first tenth of the samples', onclick: () => this.toggleBaseline() },
    'Subtract baseline',
  );
  readonly element: HTMLElement = panel('waveforms', 'Waveforms', [this.note, this.baseline], this.chart.element);
  readonly keys: Key[] = [
    { keys: ['b'], does: 'Subtract the baseline', actions: [(): void => this.toggleBaseline()] },
    {
      keys: ['+', '-', '0'],
      does: 'Zoom the waveforms in or out, or show all',
      actions: [(): void => this.chart.zoomBy(0.5), (): void => this.chart.zoomBy(2), (): void => this.chart.zoomTo()],
    },
  ];
  private event: EventReply | undefined;

  show(event: EventReply): void {
    const { waveforms, channels, periodNs } = event;
    const subtracts = address.get('baseline') !== undefined;
    setPressed(this.baseline, subtracts);
    if (this.event && this.event.setup !== event.setup) this.chart.zoom = undefined;
    this.event = event;
    const absent = channels.filter((channel) => !event.traces.includes(channel));
    setText(this.note, absent.length > 0 ? `Not in this event: ${formatNumberList(absent)}` : '');
    if (waveforms.length === 0) return this.chart.say(whyEmpty(event));
    const { length } = waveforms[0].samples;
    const { xLabel, step } = timeAxis(length, periodNs);
    this.chart.draw({
      x: Array.from({ length }, (_, i) => i * step),
      xLabel,
      yLabel: subtracts ? 'ADC counts above baseline' : 'ADC counts',
      lines: waveforms.map(({ channel, samples, baseline }) => ({
        label: `Ch ${channel}`,
        colour: seriesColour(channels.indexOf(channel)),
        values: subtracts ? samples.map((sample) => sample - baseline) : samples,
      })),
    });
  }

  say(message: string, isFailure: boolean): void {
    this.event = undefined;
    setText(this.note, '');
    this.chart.say(message, isFailure);
  }

  private toggleBaseline(): void {
    address.toggle('baseline');
    if (this.event) this.show(this.event);
  }
}
