import type { Config } from '../../fcio/records/config';
import type { SourceIdentity } from '../../native/io';
import type { CardError } from '../card-errors';
import type { RunTotals } from '../histogram/run-times';
import type { DamageReport, TaskOptions } from '../pass';

/** The options of `summarise`. */
export interface SummariseOptions extends TaskOptions {
  /** Goes on at the next valid record after damage. Otherwise the summary ends there, and is not `complete`. */
  recover?: boolean;
  /** Rogue only: the channel whose records are YAML. By default it is recognised. */
  configChannel?: number | 'none';
}

/** What every summary has. */
export interface InputSummary {
  /** The file or peer; of a split run, its first segment. */
  path: string;
  /** How the input is compressed. */
  compression: SourceIdentity['compression'];
  /** The size, decompressed. */
  bytes: number;
  /** False if damage ended the reading, so that the numbers cover only what came before it. */
  complete: boolean;
  /** The truncated end, and other damage. */
  damage: DamageReport[];
}

/** One FlashCam stream. An ORCA file can have several. */
export interface StreamSummary extends RunTotals {
  /** The id that the option `streamid` takes. */
  streamid: number;
  /** The first Config. */
  config?: Omit<Config, 'tracemap' | 'copy' | 'toJSON' | 'recordBytes'> & { tracemap: number[] };
  /** The number of Configs. */
  configs: number;
  /** The number of Events, SparseEvents and EventHeaders. */
  events: number;
  /** The traces that at least one event has. */
  channels: number[];
  /** The first event's time, in ISO 8601 with nanoseconds. */
  start_time?: string;
  /** The number of Status records that report errors. */
  bad_statuses: number;
  /** The cards that have reported errors. */
  card_errors: CardError[];
}

/** An FCIO or ORCA input. If it has just one stream, that stream's fields stand here too. */
export interface FcioSummary extends InputSummary, Partial<StreamSummary> {
  /** `'orca'` is FlashCam data in ORCA's packets. */
  format: 'fcio' | 'orca';
  /** The run number in an ORCA file's header. */
  run_number?: number;
  /** The number of records of each kind, by the names of `Tags.str`. */
  records: Record<string, number>;
  /** The number of events in all streams. */
  events: number;
  /** Streams with no events come last. */
  streams: StreamSummary[];
}

/** One channel of a Rogue file. */
export interface ChannelSummary {
  /** From 0 to 255. */
  channel: number;
  /** The number of records. */
  records: number;
  /** The sum of the payloads' sizes. */
  bytes: number;
  /** The number of records whose `error` is not 0. */
  errors: number;
  /** The size of the shortest payload. */
  min_size: number;
  /** The size of the longest payload. */
  max_size: number;
}

/** A Rogue input. */
export interface RogueSummary extends InputSummary {
  /** It is `'rogue'` for the legacy format too. */
  format: 'rogue';
  /** Whether it is in Rogue's legacy format. */
  legacy: boolean;
  /** The files, if there are several. */
  segments?: string[];
  /** The number of records, config included. */
  records: number;
  /** The number of records whose `error` is not 0. */
  errors: number;
  /** The channels that have records. */
  channels: ChannelSummary[];
  /** The channels that hold YAML. */
  config_channels: number[];
  /** The number of values in the config at the end. */
  config_values: number;
  /** Rogue has records, and no events. */
  events?: undefined;
}

/** What `daqio info --json` prints for one input. `format` tells the two kinds apart. */
export type Summary = FcioSummary | RogueSummary;
