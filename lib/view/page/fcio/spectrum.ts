import { formatNumberList } from '../../../common/format';
import { type FcioState, MOST_BINS, MOST_DRAWN, type SpectrumReply } from '../../protocol';
import { address } from '../address';
import type { Parameters } from '../api';
import { Chart } from '../chart';
import { fill, h, optionsOf, panel, select, setPressed, setText } from '../dom';
import type { Span } from '../drawing';
import type { Key } from '../keys';
import { counted, formatCount, formatNumber } from '../text';
import { seriesColour } from '../theme';
import { saveCsv, saveSvg, type ShownSpectrum } from './export';
import { type Scope, Summary } from './scope';

/** Until channels are chosen, the spectrum has all of them, and sums more than this many. */
const MOST_APART = 6;

function meaningOf({ field, filled, events, withoutEnergy, isGrowing }: SpectrumReply, state: FcioState): string {
  const all = counted(events, 'event') + (isGrowing ? ' so far' : '');
  const sample = `the counts are a sample of ${formatCount(filled)} of ${all}, and give no rates`;
  let coverage = `${state.access === 'file' ? 'From' : 'Not thinned: from'} all ${all}.`;
  if (filled < events && state.access !== 'peer') coverage = `From ${formatCount(filled)} of ${all}.`;
  else if (filled < events && state.maxRate === 0) coverage = `Here ${sample}.`;
  else if (filled < events) coverage = `Thinned to at most ${formatCount(state.maxRate)} a second: ${sample}.`;
  const lack = field === 'fpga_energy' ? 'no energy' : 'no value';
  const leftOut = withoutEnergy > 0 && `Left out: ${counted(withoutEnergy, 'trace')} with ${lack}.`;
  return [coverage, state.where && `Only traces where ${state.where}.`, leftOut].filter(Boolean).join(' ');
}

function labelOf(field: string): string {
  if (field.startsWith('tp_')) return `${field} (ns)`;
  return /^(trapE|wf_(amp|m|base|noise)|bl_(mean|std)|pz_std)/.test(field) ? `${field} (ADC counts)` : field;
}

export class SpectrumPanel {
  private readonly chart: Chart = new Chart(
    () => this.summary.update(),
    (span) => this.pick(span),
  );
  private readonly note: HTMLElement = h('p.note');
  private readonly hint: HTMLElement = h('span.note');
  private readonly field: HTMLSelectElement = select('Spectrum of', (field) => this.setField(field));
  private readonly scales: HTMLButtonElement[] = ['Linear', 'Log'].map((name, i) =>
    h('button', { onclick: () => this.set('scale', i === 1 ? 'log' : undefined) }, name),
  );
  private readonly sum: HTMLButtonElement = h(
    'button',
    { title: 'Add the channels up', onclick: () => this.toggleSum() },
    'Sum',
  );
  private readonly width: HTMLElement = h('output', { ariaLabel: 'Bin width' });
  private readonly rebinners: HTMLButtonElement[] = [
    h('button', { title: 'Narrower bins', ariaLabel: 'Narrower bins', onclick: () => this.rebin(2) }, '−'),
    h('button', { title: 'Wider bins', ariaLabel: 'Wider bins', onclick: () => this.rebin(0.5) }, '+'),
  ];
  private readonly savers: HTMLButtonElement[] = Object.entries({ CSV: saveCsv, SVG: saveSvg }).map(([name, save]) =>
    h('button', { title: `Save the spectrum as ${name}`, onclick: () => this.shown && save(this.shown) }, name),
  );
  readonly element: HTMLElement = panel(
    'spectrum',
    'Spectrum',
    [
      this.field,
      this.hint,
      this.sum,
      h('div.group', {}, this.rebinners[0], this.width, this.rebinners[1]),
      h('div.group', {}, ...this.scales),
      h('div.group', {}, ...this.savers),
    ],
    this.chart.element,
    this.note,
  );
  readonly keys: Key[] = [
    {
      keys: ['l'],
      does: 'Linear or logarithmic spectrum',
      actions: [(): void => this.set('scale', address.get('scale') === 'log' ? undefined : 'log')],
    },
    { keys: ['s'], does: 'Sum the channels, or show each', actions: [(): void => this.toggleSum()] },
    {
      keys: [',', '.'],
      does: 'Narrower or wider bins',
      actions: [(): void => this.rebin(2), (): void => this.rebin(0.5)],
    },
  ];
  private readonly summary: Summary<SpectrumReply> = new Summary(
    'spectrum',
    () => {
      const [from, to] = this.chart.zoom ?? [];
      const [bins, scale, region] = ['bins', 'scale', 'region'].map((name) => address.get(name));
      return { ...this.subject(), sum: this.isSum ? 1 : undefined, from, to, bins, scale, region };
    },
    (reply) => this.show(reply),
    { say: (message, isFailure) => this.say(message, isFailure) },
  );
  private channels: number[] = [];
  private areChosen: boolean = false;
  private state!: FcioState;
  private setup: string | undefined;
  private shown: ShownSpectrum | undefined;

  /** `onRegion` is called when the user has picked a region. */
  constructor(private readonly onRegion: () => void) {}

  /** The region that the user has picked, from its first value up to but without its second. */
  get region(): Span | undefined {
    const ends = address.get('region')?.split(':').map(Number);
    return ends?.length === 2 && ends[0] < ends[1] ? [ends[0], ends[1]] : undefined;
  }

  private get isSum(): boolean {
    return (address.count('sum') ?? Number(!this.areChosen && this.channels.length > MOST_APART)) > 0;
  }

  private get shownChannels(): number[] {
    return this.isSum ? this.channels : this.channels.slice(0, MOST_DRAWN);
  }

  /** The parameters that say which field and channels are shown. */
  subject(): Parameters {
    return { of: address.get('of') ?? 'auto', channels: formatNumberList(this.shownChannels) };
  }

  /** `chosen` are the channels that the user chose. Those that are chosen for each event would change at every step. */
  update(scope: Scope, chosen: number[] | undefined, state: FcioState): void {
    if (scope.setup !== this.setup) this.chart.zoom = undefined;
    if (this.field.length === 0) fill(this.field, ...optionsOf(state.fields.map((field) => [field])));
    const count = state.setups.find(({ id }) => id === scope.setup)?.channels ?? 0;
    this.channels = chosen?.filter((channel) => channel < count) ?? [...Array(count).keys()];
    [this.setup, this.areChosen, this.state] = [scope.setup, chosen !== undefined, state];
    this.summary.update(scope);
  }

  private set(name: string, value: string | number | undefined): void {
    address.set(name, value);
    this.summary.update();
  }

  private setField(field: string): void {
    for (const name of ['region', 'bins']) address.set(name, undefined);
    address.set('of', field);
    this.chart.zoomTo();
    this.onRegion();
  }

  private toggleSum(): void {
    this.set('sum', Number(!this.isSum));
  }

  /** The server halves the bins' width as long as their number stays within `bins`. */
  private rebin(factor: number): void {
    const count = this.shown?.lines[0].counts.length;
    if (count) this.set('bins', Math.max(2, Math.min(MOST_BINS, Math.ceil(count * factor) + 1)));
  }

  /** Widens the span to whole bins. */
  private pick([from, to]: Span): void {
    if (!this.shown) return;
    const { width } = this.shown;
    this.set('region', `${Math.floor(from / width) * width}:${(Math.floor(to / width) + 1) * width}`);
    this.onRegion();
  }

  private say(message: string, isFailure?: boolean): void {
    this.shown = undefined;
    if (isFailure) this.field.value = address.get('of') ?? this.field.value;
    for (const button of [...this.savers, ...this.rebinners]) button.disabled = true;
    fill(this.note);
    this.chart.say(message, isFailure);
  }

  private show(reply: SpectrumReply): void {
    const { field, start, width, counts, warnings } = reply;
    const { isSum, shownChannels: channels, region } = this;
    const isLogarithmic = address.get('scale') === 'log';
    const hasSwitched = address.get('of') === undefined && this.state.field === undefined && field !== 'fpga_energy';
    if (document.activeElement !== this.field) this.field.value = field;
    this.scales.forEach((button, i) => setPressed(button, isLogarithmic === (i === 1)));
    setPressed(this.sum, isSum);
    this.sum.hidden = this.channels.length < 2;
    setText(this.hint, hasSwitched ? 'fpga_energy is no energy in this run' : '');
    setText(this.width, `Bins of ${formatNumber(width, 3)}`);
    if (counts.length === 0) this.say('No channels are chosen');
    else if (counts[0].length === 0)
      this.say(reply.isGrowing ? 'No counts so far' : 'These channels have no counts here');
    const advice = ' Click the spectrum to step through the events of a region.';
    fill(
      this.note,
      meaningOf(reply, this.state),
      !region && advice,
      ...warnings.map((text) => h('span.warning', {}, ` ${text}.`)),
    );
    if (!counts[0]?.length) return;

    const sumLabel = `Sum of ${counted(channels.length, 'channel')}`;
    const lines = counts.map((bins, i) => ({ label: isSum ? sumLabel : `Ch ${channels[i]}`, counts: bins }));
    const yLabel = `Counts in bins of ${formatNumber(width, 3)}`;
    this.shown = { field, xLabel: labelOf(field), yLabel, start, width, lines, isLogarithmic, where: this.state.where };
    for (const button of [...this.savers, ...this.rebinners]) button.disabled = false;
    // An empty bin at either end brings the line down to the axis.
    this.chart.draw({
      x: Array.from({ length: counts[0].length + 3 }, (_, i) => start + (i - 1) * width),
      xLabel: labelOf(field),
      yLabel,
      lines: lines.map(({ label, counts: bins }, i) => ({
        label,
        colour: seriesColour(i),
        values: [0, ...bins, 0, 0],
      })),
      band: region,
      isStepped: true,
      isFilled: lines.length === 1,
      startsAtZero: true,
      isLogarithmic,
      isCount: true,
    });
  }
}
