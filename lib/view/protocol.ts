// What the server sends and the page reads, as JSON. Each route lies below /api/N/, for the Nth source.

/** The most channels whose waveforms or spectra one request gets. */
export const MOST_DRAWN = 64;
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
  /** The scans for amplitudes that have been started. */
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

/** All Configs of one stream that are equal, and the events under them. */
export interface SetupSummary {
  id: string;
  streamid: number;
  channels: number;
  samples: number;
  events: number;
  firstEvent?: number;
}

/** `event`. The arrays from `traces` to `baselines` have an entry for each trace of the event. */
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
  /** Those that were asked for, or that the server chose. */
  channels: number[];
  waveforms: Waveform[];
  header: [label: string, value: string][];
  /** Those of the software trigger, if it has judged this event. */
  flags?: [name: string, isSet: boolean][];
}

export interface Waveform {
  channel: number;
  /** The mean of the first tenth of the samples. */
  baseline: number;
  samples: number[];
}

/** `spectrum`: bin i holds the energies from `start + i * width` up to the next bin's. */
export interface SpectrumReply {
  start: number;
  width: number;
  counts: number[][];
  /** Traces of these channels that are in no bin, since the FPGA gave them no energy. */
  withoutEnergy: number;
  /** The events that were filled in, and all that came. */
  filled: number;
  events: number;
  isGrowing: boolean;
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
  config: ConfigTree;
  /** The records around it, of the channel that was asked for. */
  rows: RecordRow[];
}
