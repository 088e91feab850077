// What a writer takes in place of a reader's records. What is left out is written as zeros, unless noted.
import type { Matrix } from '../matrix';
import type { CARD_ARRAYS, CARD_SCALARS } from '../records/card-status';
import type { FSPConfigFields, FSPEventFields, FSPStats } from '../records/fsp-types';

/** An array or a typed array. */
export type Numbers = ArrayLike<number>;

/** A row for each trace. */
export type Rows = Matrix | readonly Numbers[];

/** The fields of a `Config`. */
export interface ConfigValues {
  /** The number of ADC channels. */
  adcs: number;
  /** The number of samples in a trace. */
  eventsamples: number;
  /** The number of trigger channels. */
  triggers?: number;
  /** The default is 1. */
  blprecision?: number;
  /** The default is 1. */
  sumlength?: number;
  /** The default is 16. */
  adcbits?: number;
  /** The number of master cards. */
  mastercards?: number;
  /** The number of trigger cards. */
  triggercards?: number;
  /** The number of ADC cards. */
  adccards?: number;
  /** 0 without an external clock; otherwise the drift in µs that is allowed. */
  gps?: number;
  /** The stream's id. */
  streamid?: number;
  /** For each trace, its card's address in the high 16 bits and its input in the low 16. */
  tracemap?: Numbers;
}

/** The fields that events and RecEvents share. The three arrays have up to ten entries. */
export interface HeadValues {
  /** The default is 1. */
  type?: number;
  /** The pulser's amplitude setting. */
  pulser?: number;
  /** As in `Event.timeoffset`. */
  timeoffset?: Numbers;
  /** As in `Event.timestamp`. */
  timestamp?: Numbers;
  /** As in `Event.deadregion`. */
  deadregion?: Numbers;
  /** Makes `timestamp`, if that is left out. */
  eventnumber?: number;
  /** Makes `timestamp`, if that is left out. A multiple of 4. */
  fpga_time_nsec?: bigint;
}

/** The fields of an `Event`. The rows come from `trace` and `theader`, or else from `trace_buffer`. */
export interface EventValues extends HeadValues {
  /** Which traces a SparseEvent or an EventHeader has. The default is all. */
  trace_list?: Numbers;
  /** The samples of each listed trace. */
  trace?: Rows;
  /** The baseline and energy of each listed trace. */
  theader?: Rows;
  /** Baseline, energy and samples of all the Config's traces. */
  trace_buffer?: Rows;
}

/** The fields of a `RecEvent`. */
export interface RecEventValues extends HeadValues {
  /** The number of pulses in each ADC channel. */
  channel_pulses: Numbers;
  /** The pulses' flags, channel after channel. */
  flags?: Numbers;
  /** The pulses' amplitudes, channel after channel. */
  amplitudes?: Numbers;
  /** The pulses' times, channel after channel. */
  times?: Numbers;
}

/** The stored fields of a `CardStatus`. The three `num` counts default to their arrays' lengths, and `status` to 1. */
export type CardValues = { [Name in (typeof CARD_SCALARS)[number]]?: number } & {
  [Name in keyof typeof CARD_ARRAYS]?: Numbers;
};

/** The fields of a `Status`. */
export interface StatusValues {
  /** The default is 1. */
  status?: number;
  /** As in `Status.statustime`. */
  statustime?: Numbers;
  /** The status of each card. */
  data?: readonly CardValues[];
}

/** `Fields` with everything optional, any array for a typed one, and 0 or 1 for a flag too. */
export type Loose<Fields> = Fields extends Int32Array | Uint16Array | Float32Array
  ? Numbers
  : Fields extends boolean
    ? boolean | number
    : Fields extends number | string[]
      ? Fields
      : { readonly [Name in keyof Fields]?: Loose<Fields[Name]> };

/** The fields of an `FSPConfig`. */
export type FSPConfigValues = Loose<FSPConfigFields>;

/** The fields of an `FSPEvent`. */
export type FSPEventValues = Loose<FSPEventFields>;

/** The fields of an `FSPStatus`. */
export type FSPStatusValues = Partial<FSPStats>;
