import { formatNumberList } from '../../../common/format';
import { timeAxis } from '../../../draw/chart';
import type { EventReply, PulseReply } from '../../protocol';
import { address } from '../address';
import { Chart } from '../chart';
import { h, panel, setPressed, setText } from '../dom';
import type { Drawing } from '../drawing';
import type { Key } from '../keys';
import { formatNumber } from '../text';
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

/** The filters' curves and the time points, raised by `offset` so that they lie over the waveform. */
function overlayOf(
  pulse: PulseReply,
  offset: number,
  periodNs: number,
  step: number,
): Pick<Drawing, 'lines' | 'marks'> {
  const [poleZero, trapezoid] = [pulse.poleZero, pulse.trapezoid].map((curve) => curve.map((value) => value + offset));
  const marks = Object.entries(pulse.values).flatMap(([label, time]) => {
    const sample = label.startsWith('tp_') && time !== null ? time / periodNs : NaN;
    return sample in poleZero ? { label, x: sample * step, y: poleZero[sample] } : [];
  });
  const lines = [
    { label: 'Pole-zero', colour: '--muted', values: poleZero },
    { label: 'Trapezoid', colour: '--text', values: trapezoid, isDashed: true },
  ];
  return { lines, marks };
}

function figuresOf({ channel, values: { trapEmax, AoE, tp_10, tp_90 } }: PulseReply): string {
  const figures = [
    `Ch ${channel}: trapEmax ${formatNumber(trapEmax ?? NaN)}`,
    AoE !== null && `A/E ${formatNumber(AoE, 3)}`,
    tp_10 !== null && tp_90 !== null && `10–90% rise ${formatNumber(tp_90 - tp_10)} ns`,
  ];
  return figures.filter(Boolean).join(' · ');
}

export class WaveformPanel {
  private readonly chart: Chart = new Chart();
  private readonly note: HTMLElement = h('span.note');
  private readonly baseline: HTMLButtonElement = h(
    'button',
    { title: 'The mean of the first tenth of the samples', onclick: () => this.toggleBaseline() },
    'Subtract baseline',
  );
  private readonly filters: HTMLButtonElement = h(
    'button',
    {
      title: 'The pole-zero and trapezoid curves and the time points of the highest pulse',
      onclick: () => this.toggleFilters(),
    },
    'Filters',
  );
  readonly element: HTMLElement = panel(
    'waveforms',
    'Waveforms',
    [this.note, this.filters, this.baseline],
    this.chart.element,
  );
  readonly keys: Key[] = [
    { keys: ['b'], does: 'Subtract the baseline', actions: [(): void => this.toggleBaseline()] },
    { keys: ['f'], does: 'Draw the filters and time points', actions: [(): void => this.toggleFilters()] },
    {
      keys: ['+', '-', '0'],
      does: 'Zoom the waveforms in or out, or show all',
      actions: [(): void => this.chart.zoomBy(0.5), (): void => this.chart.zoomBy(2), (): void => this.chart.zoomTo()],
    },
  ];
  private event: EventReply | undefined;

  /** `reload` fetches the event again. */
  constructor(private readonly reload: () => void) {}

  show(event: EventReply): void {
    const { waveforms, channels, periodNs, pulse } = event;
    setPressed(this.filters, address.get('filters') !== undefined);
    const subtracts = address.get('baseline') !== undefined;
    setPressed(this.baseline, subtracts);
    if (this.event && this.event.setup !== event.setup) this.chart.zoom = undefined;
    this.event = event;
    const absent = channels.filter((channel) => !event.traces.includes(channel));
    const lack = absent.length > 0 && `Not in this event: ${formatNumberList(absent)}`;
    const note = [pulse ? figuresOf(pulse) : event.pulseFailure, lack].filter(Boolean).join(' · ');
    setText(this.note, (this.note.title = note));
    if (waveforms.length === 0) return this.chart.say(whyEmpty(event));
    const { length } = waveforms[0].samples;
    const { xLabel, step } = timeAxis(length, periodNs);
    const lines = waveforms.map(({ channel, samples, baseline }) => ({
      label: `Ch ${channel}`,
      colour: seriesColour(channels.indexOf(channel)),
      values: subtracts ? samples.map((sample) => sample - baseline) : samples,
    }));
    const subtracted = subtracts ? (waveforms.find(({ channel }) => channel === pulse?.channel)?.baseline ?? 0) : 0;
    const overlay = pulse && overlayOf(pulse, pulse.baseline - subtracted, periodNs, step);
    this.chart.draw({
      x: Array.from({ length }, (_, i) => i * step),
      xLabel,
      yLabel: subtracts ? 'ADC counts above baseline' : 'ADC counts',
      lines: [...lines, ...(overlay?.lines ?? [])],
      marks: overlay?.marks,
    });
  }

  say(message: string, isFailure: boolean): void {
    this.event = undefined;
    setText(this.note, '');
    this.chart.say(message, isFailure);
  }

  private toggleFilters(): void {
    address.toggle('filters');
    this.reload();
  }

  private toggleBaseline(): void {
    address.toggle('baseline');
    if (this.event) this.show(this.event);
  }
}
