// Which table a row goes to. Without an out_spec the names are those that legend-daq2lh5 gives when it is told only the
// output's path.
import type { Layout } from './layout';

/** The names that legend-daq2lh5 has for the kinds of packets, and that an out_spec uses. */
export type Decoder =
  | `FC${'Config' | 'Event' | 'EventHeader' | 'Status'}Decoder`
  | `FSP${'Config' | 'Event' | 'Status'}Decoder`
  | `ORFCIO${'Config' | 'Event' | 'EventHeader' | 'Status'}Decoder`
  | `ORFlashCam${'Waveform' | 'ADCWaveform' | 'ListenerConfig'}Decoder`
  | 'ORRunDecoderForRun'
  | 'OrcaHeaderDecoder';

/** A rawid, or a text such as `fcid_1/config`. ORCA's own packets have no key. */
export type Key = number | string | undefined;

/** Where rows come from. */
export interface Origin {
  decoder: Decoder;
  key: Key;
  /** The path of their table in the default layout. */
  defaultPath: string;
}

/** What a table holds. */
export interface TableKind {
  /** In the plural, for messages. */
  readonly name: string;
  /** Rows of one kind share a table only if this is the same. */
  readonly shape: string;
  readonly hasWaveforms?: boolean;
  /** Whether a table without waveforms can get as many rows as there are events. */
  readonly isFrequent?: boolean;
  createLayout(): Layout;
}

/** Changes the layouts of some tables. Tables with the same `id` are changed in the same way. */
export interface Processing {
  readonly id: string;
  apply(layout: Layout): void;
}

export interface Route {
  file: string;
  path: string;
  processing?: Processing;
}

export interface Router {
  /** Whether each channel can have a route of its own. */
  readonly usesRawids: boolean;
  /** The files that are known before the input is read. */
  readonly files: readonly string[];
  /** Undefined for rows that are not written. */
  route(origin: Origin): Route | undefined;
}

/** LEGEND's number for a channel. `card` is an entry of a tracemap. */
export function rawidOf(streamid: number, card: number): number {
  return (streamid & 0xffff) * 1_000_000 + (card >>> 16) * 100 + (card & 0xffff);
}

export function defaultRouter(file: string, byChannel: boolean): Router {
  const route = ({ key, defaultPath }: Origin): Route => {
    const isOwn = byChannel && typeof key === 'number';
    return { file, path: isOwn ? `ch${String(key).padStart(7, '0')}/raw` : defaultPath };
  };
  return { usesRawids: byChannel, files: [file], route };
}
