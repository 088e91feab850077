import { toPlain } from '../../common/json';
import { copyOf, toSeconds } from './arrays';

/** A card's status starts with these, a word each. */
// prettier-ignore
export const CARD_SCALARS = [
  'reqid', 'status', 'eventno', 'pps', 'ticks', 'maxticks', 'numenv', 'numctilinks', 'numlinks', 'dummy',
  'totalerrors', 'enverrors', 'ctierrors', 'linkerrors',
] as const;

/** The first word of each array that follows them, and its room. */
export const CARD_ARRAYS = {
  othererrors: [14, 5],
  environment: [19, 16],
  ctilinks: [35, 4],
  linkstates: [39, 256],
} as const;

export const CARD_WORDS = 295;

/** One card's part of a Status. It has memory of its own. */
export class CardStatus {
  /** The id of the request that this answers. */
  declare readonly reqid: number;
  /** 1 if the card is well, and 0 if it has errors. */
  declare readonly status: number;
  /** The card's event counter. */
  declare readonly eventno: number;
  /** The card's count of seconds. */
  declare readonly pps: number;
  /** Ticks of 4 ns since the last second. */
  declare readonly ticks: number;
  /** The ticks that the last second had. */
  declare readonly maxticks: number;
  /** The number of `environment` values. */
  declare readonly numenv: number;
  /** The number of `ctilinks`. */
  declare readonly numctilinks: number;
  /** The number of `linkstates`. */
  declare readonly numlinks: number;
  /** Unused. */
  declare readonly dummy: number;
  /** The sum of the three counts below. */
  declare readonly totalerrors: number;
  /** Errors of the environment sensors. */
  declare readonly enverrors: number;
  /** Errors on the clock and trigger interface. */
  declare readonly ctierrors: number;
  /** Errors on the trigger links. */
  declare readonly linkerrors: number;
  /** Five more error counters. */
  readonly othererrors: Uint32Array;
  /** The sensors' readings, which the `mainboard_` and `daughterboard_` fields name. */
  readonly environment: Int32Array;
  /** The states of the clock and trigger links. */
  readonly ctilinks: Uint32Array;
  /** The states of the trigger links. */
  readonly linkstates: Uint32Array;
  /** The time on the card's clock. */
  readonly fpga_time_nsec: bigint;
  /** `fpga_time_nsec` in seconds. */
  readonly fpga_time_sec: number;
  /** Five temperatures, in thousandths of a degree Celsius. */
  readonly mainboard_temperatures_mC: Int32Array;
  /** Six supply voltages. */
  readonly mainboard_voltages_mV: Int32Array;
  /** The supply current. */
  readonly mainboard_current_mA: number;
  /** The relative humidity. The name is spelled as in fcio-py. */
  readonly mainboard_humiditiy_permille: number;
  /** The temperatures of an ADC card's daughterboards, in thousandths of a degree Celsius. */
  readonly daughterboard_temperatures_mC: Int32Array;

  /** @internal */
  constructor(frame: Uint8Array) {
    const words = copyOf(Uint32Array, frame, CARD_WORDS);
    const array = (name: keyof typeof CARD_ARRAYS, count: number = Infinity): Uint32Array => {
      const [first, room] = CARD_ARRAYS[name];
      return words.slice(first, first + Math.min(room, count));
    };
    CARD_SCALARS.forEach((name, i) => Object.assign(this, { [name]: words[i] }));
    const sensors = new Int32Array(array('environment'));
    this.othererrors = array('othererrors');
    this.environment = sensors.slice(0, this.numenv);
    this.ctilinks = array('ctilinks', this.numctilinks);
    this.linkstates = array('linkstates', this.numlinks);
    this.fpga_time_nsec = BigInt(this.pps) * 1_000_000_000n + BigInt(this.ticks) * 4n;
    this.fpga_time_sec = toSeconds(this.fpga_time_nsec);
    this.mainboard_temperatures_mC = sensors.slice(0, 5);
    this.mainboard_voltages_mV = sensors.slice(5, 11);
    this.mainboard_current_mA = sensors[11];
    this.mainboard_humiditiy_permille = sensors[12];
    this.daughterboard_temperatures_mC = this.environment.slice(13);
  }

  /** The same object, since it never changes. */
  copy(): this {
    return this;
  }

  /** The fields as plain data, with each `bigint` as a decimal string. */
  toJSON(): Record<string, unknown> {
    return toPlain({ ...this }) as Record<string, unknown>;
  }
}
