import { Entry } from '../table';
import { copyOf } from './arrays';
import { CardStatus } from './card-status';
import { RecordView } from './record-view';

export const STATUSTIME_LENGTH = 10;

/** The state of all cards, which the DAQ asks for about once a second. */
export class Status extends RecordView {
  /** 1 if all is well, and 0 if a card has errors. */
  get status(): number {
    return this.word(Entry.Type);
  }

  /** Seconds and µs: at 0 on the master card's clock, at 2 in Unix time, and at 5 when the trigger was enabled. */
  get statustime(): Int32Array {
    return this.cached('statustime', () => copyOf(Int32Array, this.frameAt(Entry.Details), STATUSTIME_LENGTH));
  }

  /** The number of cards in `data`. */
  get cards(): number {
    return (this.word(Entry.Words) - Entry.Details) / 2 - 1;
  }

  /** The size of a card's status in the file, in bytes. */
  get size(): number {
    return this.word(Entry.RowStride);
  }

  /** The time on the master card's clock. */
  get fpga_time_sec(): number {
    return this.seconds(0);
  }

  /** The time since 1970. */
  get unix_time_utc_sec(): number {
    return this.seconds(2);
  }

  /** When the trigger was enabled, on the master card's clock. */
  get fpga_start_time_sec(): number {
    return this.seconds(5);
  }

  /** The master cards, then the trigger cards, then the ADC cards. */
  get data(): CardStatus[] {
    return this.cached('data', () =>
      Array.from({ length: this.cards }, (_, i) => new CardStatus(this.frameAt(Entry.Details + 2 + 2 * i))),
    );
  }

  private seconds(index: number): number {
    return this.statustime[index] + this.statustime[index + 1] * 1e-6;
  }
}
