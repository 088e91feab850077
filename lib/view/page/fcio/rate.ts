import type { TimelineReply } from '../../protocol';
import { Chart } from '../chart';
import { h, panel, setText } from '../dom';
import { formatDuration, formatNumber } from '../text';
import { seriesColour } from '../theme';
import { type Scope, Summary } from './scope';

/** An axis for times into the run. */
export function runAxis(seconds: number[]): { x: number[]; xLabel: string } {
  const last = seconds.at(-1) ?? 0;
  const [unit, length] = last > 3 * 3600 ? ['h', 3600] : last > 600 ? ['min', 60] : ['s', 1];
  return { x: seconds.map((time) => time / length), xLabel: `Time into the run (${unit})` };
}

export class RatePanel {
  private readonly chart: Chart = new Chart();
  private readonly totals: HTMLElement = h('span.totals');
  readonly element: HTMLElement = panel('rate', 'Rate and dead time', [this.totals], this.chart.element);
  private readonly summary: Summary<TimelineReply> = new Summary(
    'timeline',
    () => ({}),
    (reply) => this.show(reply),
    this.chart,
  );

  update(scope: Scope): void {
    if (!scope.setup) this.element.hidden = true;
    this.summary.update(scope);
  }

  private show({ ends, rates, deadShares, seconds, rate, deadShare }: TimelineReply): void {
    const totals = [
      rate !== null && `${formatNumber(rate, 4)} Hz`,
      deadShare !== null && `${formatNumber(100 * deadShare, 3)}% dead`,
      seconds > 0 && formatDuration(seconds),
    ];
    setText(this.totals, totals.filter(Boolean).join(' · '));
    // A rate takes two events at different times.
    this.element.hidden = ends.length === 0;
    if (ends.length === 0) return;
    const percents = deadShares.map((share) => share && 100 * share);
    this.chart.draw({
      ...runAxis([0, ...ends]),
      yLabel: 'Events a second',
      rightLabel: 'Dead time (%)',
      lines: [
        { label: 'Rate (Hz)', colour: seriesColour(0), values: [...rates, ...rates.slice(-1)] },
        {
          label: 'Dead time (%)',
          colour: seriesColour(1),
          values: [...percents, ...percents.slice(-1)],
          isRight: true,
        },
      ],
      isStepped: true,
      startsAtZero: true,
    });
  }
}
