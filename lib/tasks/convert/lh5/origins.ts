// The decoder, the key and the default table of each kind of record, as legend-daq2lh5 names them.
import type { OrcaHeader, OrcaValue } from '../../../fcio/reader/orca-header';
import type { Decoder, Origin } from './routes';

/** The origins of one stream's records. The keys of `event` and `status` are completed for each channel and card. */
export interface StreamOrigins {
  config: Origin;
  event: Origin;
  header: Origin;
  status: Origin;
  triggerConfig: Origin;
  /** For the FSPEvent of an event with samples, and for that of an event without. */
  triggerEvent: Origin;
  triggerHeader: Origin;
  triggerStatus: Origin;
}

function origin(decoder: Decoder, key?: string, defaultPath: string = decoder.replace(/Decoder$/, '')): Origin {
  return { decoder, key, defaultPath };
}

export const ORCA_HEADER = origin('OrcaHeaderDecoder');
export const ORCA_RUN = origin('ORRunDecoderForRun');
export const ORCA_LISTENER_CONFIG = origin('ORFlashCamListenerConfigDecoder');

export function fcioOrigins(streamid: number): StreamOrigins {
  const id = streamid & 0xffff;
  return {
    config: origin('FCConfigDecoder', `fcid_${id}/config`),
    event: origin('FCEventDecoder'),
    header: origin('FCEventHeaderDecoder', `fcid_${id}/evt_hdr`),
    status: origin('FCStatusDecoder', `fcid_${id}/status`),
    triggerConfig: origin('FSPConfigDecoder', `swtid_${id}/config`),
    triggerEvent: origin('FSPEventDecoder', `swtid_${id}/event`),
    triggerHeader: origin('FSPEventDecoder', `swtid_${id}/evt_hdr`),
    triggerStatus: origin('FSPStatusDecoder', `swtid_${id}/status`),
  };
}

const LISTENER = 'ORFlashCamListenerModel';

/** A header can hold anything anywhere. */
function dictsIn(value: OrcaValue | undefined): OrcaHeader[] {
  const items = typeof value === 'object' && value !== null ? Object.values(value) : [];
  return items.filter((item) => typeof item === 'object' && item !== null) as OrcaHeader[];
}

/** The origins of an ORCA file's records, which follow from the listeners in its header. */
export class OrcaOrigins {
  /** The listeners' ids. Each that has a software trigger is followed by an empty place. */
  private readonly places: (number | undefined)[] = [];
  private readonly listeners: OrcaHeader[];
  private readonly crates: OrcaHeader[];
  private readonly decoders: Map<unknown, unknown>;

  constructor(header: OrcaHeader) {
    const objects = header.ObjectInfo as OrcaHeader | undefined;
    this.listeners = dictsIn(header.ReadoutDescription).filter(({ name }) => name === LISTENER);
    this.crates = dictsIn(objects?.Crates);
    for (const { uniqueID } of this.listeners) {
      const settings = dictsIn(objects?.AuxHw).find(
        (item) => item['Class Name'] === LISTENER && item.uniqueID === uniqueID,
      );
      this.places.push(Number(uniqueID));
      if (settings?.fspEnabled) this.places.push(undefined);
    }
    const records = dictsIn(header.dataDescription).flatMap(dictsIn);
    this.decoders = new Map(records.map(({ dataId, decoder }) => [dataId, decoder]));
  }

  /** The decoder that the header names for a packet. */
  decoderOf(packet: Buffer): unknown {
    return this.decoders.get((packet.readUInt32LE(0) >>> 18) * 2 ** 18);
  }

  ofStream(streamid: number): StreamOrigins {
    const id = streamid & 0xffff;
    const isAlone = this.listeners.length === 1;
    const isOnlyPlace = isAlone && this.places.length === 1 && this.places[0] === id;
    if (!this.places.includes(id)) this.places.push(id);
    const place = isOnlyPlace ? '' : `_${this.places.indexOf(id)}`;
    const keyed = (kind: 'Config' | 'Event' | 'EventHeader' | 'Status', key: string, isShared = false): Origin =>
      origin(`ORFCIO${kind}Decoder`, key, `ORFCIO${kind}_${isShared ? 0 : key}`);
    return {
      config: keyed('Config', `fcid_${id}/config`, !isAlone),
      event: origin('ORFCIOEventDecoder', undefined, `ORFCIOEvent${place}`),
      header: keyed('EventHeader', `fcid_${id}/evt_hdr`, !isAlone),
      status: origin('ORFCIOStatusDecoder', `fcid_${id}/status`, `ORFCIOStatus${place}`),
      triggerConfig: keyed('Config', `swtid_${id}/config`),
      triggerEvent: keyed('Event', `swtid_${id}/event`),
      triggerHeader: keyed('EventHeader', `swtid_${id}/evt_hdr`),
      triggerStatus: keyed('Status', `swtid_${id}/status`),
    };
  }

  /** The origin of a waveform packet from before 2025. */
  ofWaveform(packet: Buffer, fcid: number): Origin {
    const named = origin(this.decoderOf(packet) as Decoder);
    if (this.listeners.length < 2) return named;
    const place = this.listeners.findIndex(({ uniqueID }) => uniqueID === fcid);
    return { ...named, defaultPath: `${named.defaultPath}_${place}` };
  }

  /** The number of enabled inputs on the cards that a listener reads. */
  enabledInputsOf(fcid: number): number {
    const children = dictsIn(this.listeners.find(({ uniqueID }) => uniqueID === fcid)?.children);
    const cards = children.flatMap(({ crate, station }) =>
      dictsIn(this.crates.find(({ CrateNumber }) => CrateNumber === crate)?.Cards).filter(
        ({ Card }) => Card === station,
      ),
    );
    return cards.flatMap(({ Enabled }) => (Array.isArray(Enabled) ? Enabled.filter(Boolean) : [])).length;
  }
}
