// Which table a record goes to. The names are those that legend-daq2lh5 gives when it is told only the output's path.
import type { OrcaHeader, OrcaValue } from '../../../fcio/reader/orca-header';

export interface TableNames {
  config: string;
  event: string;
  header: string;
  status: string;
  fspConfig: string;
  /** For the FSPEvent of an event with samples, and of one without. */
  fspEvent: string;
  fspHeader: string;
  fspStatus: string;
}

export const FCIO_NAMES: TableNames = {
  config: 'FCConfig',
  event: 'FCEvent',
  header: 'FCEventHeader',
  status: 'FCStatus',
  fspConfig: 'FSPConfig',
  fspEvent: 'FSPEvent',
  fspHeader: 'FSPEvent',
  fspStatus: 'FSPStatus',
};

const LISTENER = 'ORFlashCamListenerModel';

/** A header can hold anything anywhere. */
function dictsIn(value: OrcaValue | undefined): OrcaHeader[] {
  return typeof value === 'object'
    ? (Object.values(value).filter((item) => typeof item === 'object') as OrcaHeader[])
    : [];
}

/** The names for each stream of an ORCA file, which follow from the listeners in its header. */
export class OrcaNames {
  /** A stream's id, and after it an empty place if the stream has a software trigger. */
  private readonly places: (number | undefined)[] = [];
  private readonly listeners: number;
  /** The id of the packets that start and stop a run. */
  readonly runDataId: unknown;

  constructor(header: OrcaHeader) {
    const hardware = dictsIn((header.ObjectInfo as OrcaHeader | undefined)?.AuxHw);
    const listeners = dictsIn(header.ReadoutDescription).filter(({ name }) => name === LISTENER);
    for (const { uniqueID } of listeners) {
      const settings = hardware.find((item) => item['Class Name'] === LISTENER && item.uniqueID === uniqueID);
      this.places.push(Number(uniqueID));
      if (settings?.fspEnabled) this.places.push(undefined);
    }
    this.listeners = listeners.length;
    const records = dictsIn(header.dataDescription).flatMap(dictsIn);
    this.runDataId = records.find(({ decoder }) => decoder === 'ORRunDecoderForRun')?.dataId;
  }

  of(streamid: number): TableNames {
    const id = streamid & 0xffff;
    const isOnly = this.listeners === 1 && this.places.length === 1 && this.places[0] === id;
    if (!this.places.includes(id)) this.places.push(id);
    const place = isOnly ? '' : `_${this.places.indexOf(id)}`;
    return {
      config: this.listeners === 1 ? `ORFCIOConfig_fcid_${id}/config` : 'ORFCIOConfig_0',
      event: `ORFCIOEvent${place}`,
      header: this.listeners === 1 ? `ORFCIOEventHeader_fcid_${id}/evt_hdr` : 'ORFCIOEventHeader_0',
      status: `ORFCIOStatus${place}`,
      fspConfig: `ORFCIOConfig_swtid_${id}/config`,
      fspEvent: `ORFCIOEvent_swtid_${id}/event`,
      fspHeader: `ORFCIOEventHeader_swtid_${id}/evt_hdr`,
      fspStatus: `ORFCIOStatus_swtid_${id}/status`,
    };
  }
}

/** LEGEND's name for a channel's table. */
export function channelName(streamid: number, card: number): string {
  const rawid = (streamid & 0xffff) * 1_000_000 + (card >>> 16) * 100 + (card & 0xffff);
  return `ch${String(rawid).padStart(7, '0')}/raw`;
}
