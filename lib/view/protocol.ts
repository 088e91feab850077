// What the server sends and the page reads, as JSON. Each route lies below /api/N/, for the Nth source.

/** The most channels whose waveforms or spectra one request gets. */
export const MOST_DRAWN = 64;
/** The most bins of a spectrum that one request gets. */
export const MOST_BINS = 16384;
/** The most bytes of a payload that one request gets. */
export const PAYLOAD_WINDOW_BYTES = 1 << 20;

/** A file is read once; a growing one is followed; of a peer, only what has just passed can be shown. */
export type Access = 'file' | 'growing' | 'peer';

/** `state`: how far the reading of the whole source has come. */
export interface Progress {
  /** When this server began to read, which tells it from a later one on the same port. */
  launch: number;
  phase: 'waiting' | 'reading' | 'done' | 'failed';
  access: Access;
  compression: string;
  bytes: number;
  /** Unknown for compressed input and peers. */
  totalBytes?: number;
  /** Events, or Rogue's data records. */
  count: number;
  failure?: string;
  damage: string[];
  /** `damage` has the first few alone. */
  damageCount: number;
}

export interface FcioState extends Progress {
  format: 'FCIO' | 'ORCA';
  setups: SetupSummary[];
  recEvents: number;
  /** Events whose Config came after the memory for summaries was used up. */
  unsurveyed: number;
  /** The most events a second that reach the spectrum, or 0 for all. */
  maxRate: number;
  /** The fields that have a spectrum. */
  fields: readonly string[];
  /** The one that `--field` names. */
  field?: string;
  /** The selection that `--where` makes for spectra. */
  where?: string;
  /** The scans that fill spectra in the background, of amplitudes or any other field. */
  amplitudes: { filled: number; isScanning: boolean }[];
}

export interface RogueState extends Progress {
  format: 'Rogue';
  files: number;
  channels: ChannelTally[];
  configChan?: number;
  /** A replay skips empty records, so from the first of them on its frames have other numbers than the records. */
  firstEmpty?: number;
  replay?: ReplayState;
}

export type State = FcioState | RogueState | (Progress & { format?: undefined });

/** A setup: all Configs of one stream that are equal, and the events under them. */
export interface SetupSummary {
  id: string;
  streamid: number;
  channels: number;
  samples: number;
  adcbits: number;
  events: number;
  firstEvent?: number;
}

/** `event`. The arrays from `traces` to `heights` have an entry for each trace of the event. */
export interface EventReply {
  index: number;
  offset: number;
  kind: string;
  setup: string;
  streamid: number;
  /** 0 if the firmware is unknown. */
  periodNs: number;
  tracemap: number[];
  traces: number[];
  energies: (number | null)[];
  baselines: (number | null)[];
  /** The highest sample minus the baseline or, without samples, the energy. */
  heights: (number | null)[];
  /** The channels that were asked for, or that the server chose. */
  channels: number[];
  waveforms: Waveform[];
  header: [label: string, value: string][];
  /** The flags of the software trigger, if the event has an FSPEvent. */
  flags?: [name: string, isSet: boolean][];
  /** With `filters`, one of these two is there if there are waveforms. */
  pulse?: PulseReply;
  pulseFailure?: string;
}

/** The steps of signal processing for one waveform. The curves count from `baseline`, and times are nanoseconds. */
export interface PulseReply {
  channel: number;
  baseline: number;
  poleZero: number[];
  trapezoid: number[];
  values: Record<string, number | null>;
}

/** `find`. It is empty if there is no such event. `channel` is that of the trace in the region, if one was given. */
export interface FindReply {
  index?: number;
  channel?: number;
}

export interface Waveform {
  channel: number;
  /** The mean of the first tenth of the samples. */
  baseline: number;
  samples: number[];
}

/** `spectrum`: bin i holds the values from `start + i * width` up to the next bin's. */
export interface SpectrumReply {
  field: string;
  start: number;
  width: number;
  counts: number[][];
  /** Traces of these channels that are in no bin, since their value is NaN or the FPGA gave them no energy. */
  withoutEnergy: number;
  /** The events that were filled in, and all that came. */
  filled: number;
  events: number;
  isGrowing: boolean;
  /** From the estimate of the pulse parameters. */
  warnings: string[];
}

/** `timeline`: stretch i ends `ends[i]` seconds into the run. */
export interface TimelineReply {
  ends: number[];
  rates: number[];
  deadShares: (number | null)[];
  seconds: number;
  rate: number | null;
  deadShare: number | null;
}

export interface CardReading {
  name: string;
  isWell: boolean;
  /** In how many reports it was not. */
  unwellReports: number;
  /** In °C: the mainboard's, then the daughterboards'. */
  temperatures: number[];
  volts: number[];
  amperes?: number;
  humidityPercent?: number;
  errors: { total: number; environment: number; cti: number; link: number; other: number };
}

/** `cards`: the latest report, and one card's readings over the run. */
export interface CardsReply {
  reports: number;
  cards: CardReading[];
  history: { seconds: number; temperatures: number[]; volts: number[]; errors: number }[];
}

export interface ChannelTally {
  channel: number;
  records: number;
  bytes: number;
  errors: number;
}

export interface ReplayState {
  isOpen: boolean;
  frames: number;
  failure?: string;
}

export interface RecordRow {
  index: number;
  channel: number;
  size: number;
  flags: number;
  error: number;
}

/** A branch, or a value as text. Not an object, whose keys would be sorted and could be `__proto__`. */
export type ConfigTree = [name: string, value: string | ConfigTree][];

/** `record`. */
export interface RecordReply extends RecordRow {
  /** The file and the offset in it. A frame from a peer or a replay has none. */
  place?: [path: string, offset: number];
  /** In base64, from the byte that was asked for. */
  payload: string;
  /** With `--layout`: the payload's fields, or why it does not fit. A long array's `values` are only its first ones. */
  fields?: { name: string; text?: string; length?: number; values?: (number | null)[] }[];
  misfit?: string;
  config: ConfigTree;
  /** The records around it, of the channel that was asked for. */
  rows: RecordRow[];
}
