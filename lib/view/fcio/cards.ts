import type { CardStatus, Config, Status } from '../../fcio';
import type { CardReading, CardsReply } from '../protocol';

const MOST_KEPT = 256;

function nameOf(card: number, { mastercards, triggercards, adccards }: Config): string {
  if (card < mastercards) return `Master ${card}`;
  if (card < mastercards + triggercards) return `Trigger ${card - mastercards}`;
  const adc = card - mastercards - triggercards;
  return adc < adccards ? `ADC ${adc}` : `Card ${card}`;
}

// From `environment`, which has only the sensors that the card has reported.
function readingOf(card: CardStatus, name: string, earlier: CardReading | undefined): CardReading {
  const units = Array.from(card.environment, (thousandths) => thousandths / 1000);
  const isWell = card.status === 1;
  return {
    name,
    isWell,
    unwellReports: (earlier?.unwellReports ?? 0) + Number(!isWell),
    temperatures: [...units.slice(0, 5), ...units.slice(13)],
    volts: units.slice(5, 11),
    amperes: units[11],
    humidityPercent: units.length > 12 ? card.environment[12] / 10 : undefined,
    errors: {
      total: card.totalerrors,
      environment: card.enverrors,
      cti: card.ctierrors,
      link: card.linkerrors,
      other: card.othererrors.reduce((sum, count) => sum + count, 0),
    },
  };
}

/** The cards' latest report, and evenly spaced earlier ones. */
export class Cards {
  private kept: { seconds: number; cards: CardReading[] }[] = [];
  private latest: Cards['kept'][number] = { seconds: 0, cards: [] };
  private latestTime: number = Infinity;
  private reports: number = 0;
  private spacing: number = 1;

  /** The time between two runs is left out. */
  restart(): void {
    this.latestTime = Infinity;
  }

  add(status: Status, config: Config): void {
    const seconds = this.latest.seconds + Math.max(0, status.fpga_time_sec - this.latestTime);
    this.latestTime = status.fpga_time_sec;
    const cards = status.data.map((card, i) => readingOf(card, nameOf(i, config), this.latest.cards[i]));
    this.latest = { seconds, cards };
    if (this.reports++ % this.spacing !== 0 || this.kept.push(this.latest) <= MOST_KEPT) return;
    this.kept = this.kept.filter((_, i) => i % 2 === 0);
    this.spacing *= 2;
  }

  report(card: number): CardsReply {
    const history = [...new Set([...this.kept, this.latest])].flatMap(({ seconds, cards }) => {
      if (card >= cards.length) return [];
      const { temperatures, volts, errors } = cards[card];
      return { seconds, temperatures, volts, errors: errors.total };
    });
    return { reports: this.reports, cards: this.latest.cards, history };
  }
}
