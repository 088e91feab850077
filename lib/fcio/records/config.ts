import { toPlain } from '../../common/json';

const SAMPLING_PERIODS_NS: Partial<Record<number, number>> = { 16: 16, 12: 4 };

/** The readout's settings, which hold until the next Config. It never changes: a new Config is a new object. */
export class Config {
  /** The number of ADC channels that are read out. */
  readonly adcs: number;
  /** The number of trigger channels, whose traces follow those of the ADCs. */
  readonly triggers: number;
  /** The number of samples in a trace. */
  readonly eventsamples: number;
  /** What the stored baseline must be divided by. */
  readonly blprecision: number;
  /** The number of samples in the 12-bit firmware's energy sum. */
  readonly sumlength: number;
  /** The firmware: 12 or 16 bits. */
  readonly adcbits: number;
  /** The number of master cards. */
  readonly mastercards: number;
  /** The number of trigger cards. */
  readonly triggercards: number;
  /** The number of ADC cards. */
  readonly adccards: number;
  /** 0 without an external clock; otherwise the drift in µs that is allowed between it and Unix time. */
  readonly gps: number;
  /** The stream's id, or 0 in files that have none. */
  readonly streamid: number;
  /** For each trace, its card's address in the high 16 bits and its input in the low 16. */
  readonly tracemap: Uint32Array;
  /** The time between two samples, or 0 for an unknown firmware. */
  readonly sampling_period_ns: number;
  /** The sampling rate, or 0 for an unknown firmware. */
  readonly sampling_frequency_hz: number;

  readonly #bytes: Uint8Array | undefined;

  /** @internal From the addon's words: the eleven values in the file's order, and then the tracemap. */
  constructor(words: Int32Array, bytes?: Uint8Array) {
    [this.adcs, this.triggers, this.eventsamples, this.blprecision, this.sumlength, this.adcbits] = words;
    [this.mastercards, this.triggercards, this.adccards, this.gps, this.streamid] = words.subarray(6);
    this.tracemap = new Uint32Array(words.subarray(11, 11 + this.adcs + this.triggers));
    this.sampling_period_ns = SAMPLING_PERIODS_NS[this.adcbits] ?? 0;
    this.sampling_frequency_hz = this.sampling_period_ns && 1e9 / this.sampling_period_ns;
    this.#bytes = bytes;
    Object.freeze(this);
  }

  /** @internal The record as it was read, where that is known. */
  recordBytes(): Uint8Array | undefined {
    return this.#bytes;
  }

  /** The same object, since it never changes. */
  copy(): this {
    return this;
  }

  /** The fields as plain data. */
  toJSON(): Record<string, unknown> {
    return toPlain({ ...this }) as Record<string, unknown>;
  }
}

/** @internal A trace's `fpga_energy`, from the two values that are stored. */
export function fpgaEnergy({ adcbits, sumlength, blprecision }: Config, baseline: number, energy: number): number {
  if (adcbits !== 12) return energy;
  const scale = sumlength / blprecision;
  return scale >= 1 ? scale * (energy - baseline) : energy - scale * baseline;
}
