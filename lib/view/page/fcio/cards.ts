import type { CardReading, CardsReply } from '../../protocol';
import { Chart } from '../chart';
import { type Child, choiceRow, fill, h, panel, select, setText, table } from '../dom';
import { counted, formatCount } from '../text';
import { seriesColour } from '../theme';
import { runAxis } from './rate';
import { type Scope, Summary } from './scope';

type Quantity = 'temperatures' | 'volts' | 'errors';

const TITLES = ['Card', 'State', 'Errors', 'Temperatures (°C)', 'Voltages (V)', 'Current', 'Humidity'];
const AXES: Record<Quantity, string> = { temperatures: 'Temperature (°C)', volts: 'Voltage (V)', errors: 'Errors' };
const MAINBOARD_SENSORS = 5;

function sensorName(quantity: Quantity, i: number): string {
  if (quantity !== 'temperatures') return quantity === 'volts' ? `Supply ${i}` : 'Total errors';
  return i < MAINBOARD_SENSORS ? `Main ${i}` : `Daughter ${i - MAINBOARD_SENSORS}`;
}

function cellsOf(card: CardReading): Child[] {
  const { total, ...kinds } = card.errors;
  const errors = Object.entries(kinds).flatMap(([kind, count]) => (count > 0 ? `${formatCount(count)} ${kind}` : []));
  const earlier = `OK now, ${counted(card.unwellReports, 'bad report')}`;
  const [kind, state] = !card.isWell
    ? ['failure', 'Error']
    : card.unwellReports
      ? ['waiting', earlier]
      : ['live', 'OK'];
  const status = h('span.status', {}, state);
  status.dataset.kind = kind;
  const values = (numbers: number[], digits: number): HTMLElement =>
    h('span.values', {}, ...numbers.map((value) => h('span', {}, value.toFixed(digits))));
  return [
    card.name,
    status,
    errors.length > 0 || total > 0 ? h('b.failure', {}, errors.join(', ') || formatCount(total)) : '0',
    values(card.temperatures, 1),
    values(card.volts, 2),
    card.amperes === undefined ? '–' : `${card.amperes.toFixed(2)} A`,
    card.humidityPercent === undefined ? '–' : `${card.humidityPercent.toFixed(1)}%`,
  ];
}

/** The cards' latest report, and the readings of one over the run. */
export class CardsPanel {
  private readonly chart: Chart = new Chart();
  private readonly note: HTMLElement = h('span.note');
  private readonly list: HTMLElement = h('div.scroll');
  private readonly quantity: HTMLSelectElement = select('Reading', () => this.summary.update(), Object.entries(AXES));
  readonly element: HTMLElement = panel(
    'cards',
    'Cards',
    [this.note, this.quantity],
    h('div.split', {}, this.list, this.chart.element),
  );
  private card: number = 0;
  private readonly summary: Summary<CardsReply> = new Summary(
    'cards',
    () => ({ card: this.card, quantity: this.quantity.value }),
    (reply, asked) => this.show(reply, Number(asked.card)),
    { say: (message, isFailure) => this.say(message, isFailure) },
  );

  update(scope: Scope): void {
    this.summary.update(scope);
  }

  private say(message: string, isFailure?: boolean): void {
    this.element.hidden = !isFailure;
    this.list.hidden = this.quantity.hidden = true;
    setText(this.note, '');
    this.chart.say(message, isFailure);
  }

  private choose(card: number): void {
    this.card = card;
    this.summary.update();
  }

  private show({ reports, cards, history }: CardsReply, card: number): void {
    if (cards.length === 0) return this.say('No card has reported its status');
    if (card >= cards.length) return this.choose(0);
    this.element.hidden = this.list.hidden = this.quantity.hidden = false;
    setText(this.note, `The latest of ${counted(reports, 'report')}, and ${cards[card].name} over the run`);
    const rows = cards.map((reading, i) => choiceRow(cellsOf(reading), i === card, () => this.choose(i)));
    fill(this.list, table(TITLES, rows));
    const quantity = this.quantity.value as Quantity;
    const readings = history.map((point) => [point[quantity]].flat());
    const lines = Array.from({ length: Math.max(...readings.map(({ length }) => length)) }, (_, i) => ({
      label: sensorName(quantity, i),
      colour: seriesColour(i),
      values: readings.map((values) => values[i] ?? null),
    }));
    if (lines.length === 0) return this.chart.say('This card reports no such readings');
    const axis = runAxis(history.map(({ seconds }) => seconds));
    this.chart.draw({
      ...axis,
      yLabel: AXES[quantity],
      lines,
      startsAtZero: quantity === 'errors',
      isCount: quantity === 'errors',
    });
  }
}
