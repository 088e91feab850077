import type { CardStatus } from '../fcio/records/card-status';
import type { Status } from '../fcio/records/status';

/** What one card has reported. The counts are the largest that its counters showed. */
export interface CardError {
  /** The card's position in the Status. */
  card: number;
  /** Where the first Status with errors of this card starts. */
  offset: number;
  /** In how many Status records it had errors. */
  statuses: number;
  /** Errors of all kinds. */
  totalerrors: number;
  /** Errors of temperature, voltage and the like. */
  enverrors: number;
  /** Errors on the clock and trigger links. */
  ctierrors: number;
  /** Errors on the data links. */
  linkerrors: number;
  /** The sum of the other counters. */
  othererrors: number;
}

const COUNTERS = ['totalerrors', 'enverrors', 'ctierrors', 'linkerrors', 'othererrors'] as const;

function countsOf(card: CardStatus): number[] {
  return COUNTERS.map((name) => (name === 'othererrors' ? card[name].reduce((a, b) => a + b, 0) : card[name]));
}

/** Gathers the errors in one stream's Status records. */
export class CardErrors {
  /** How many Status records said that something was wrong. */
  badStatuses: number = 0;
  private readonly byCard: Map<number, CardError> = new Map();

  get cards(): CardError[] {
    return [...this.byCard.values()].sort((a, b) => a.card - b.card);
  }

  /** Returns the cards that have errors for the first time. */
  add(status: Status, offset: number): CardError[] {
    if (status.status !== 1) this.badStatuses++;
    return status.data.flatMap((data, card) => {
      const counts = countsOf(data);
      if (data.status === 1 && counts.every((count) => count === 0)) return [];
      const none = { totalerrors: 0, enverrors: 0, ctierrors: 0, linkerrors: 0, othererrors: 0 };
      const error = this.byCard.get(card) ?? { card, offset, statuses: 0, ...none };
      this.byCard.set(card, error);
      COUNTERS.forEach((name, i) => (error[name] = Math.max(error[name], counts[i])));
      return ++error.statuses === 1 ? [error] : [];
    });
  }
}

export function describeCardError(error: CardError): string {
  const counts = COUNTERS.filter((name) => error[name] > 0).map((name) => `${name} ${error[name]}`);
  return `card ${error.card}: ${counts.join(', ') || 'its status is not 1'}`;
}
