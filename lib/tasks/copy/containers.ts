// What the records of a copy are put into: plain FCIO, or ORCA packets.
import { type Entries, Tag } from '../../fcio/entries';
import type { OrcaHeader } from '../../fcio/reader/orca-header';
import { Encoder } from '../../fcio/writer/encoder';

export interface Container {
  /** Where the current record goes. */
  readonly records: Encoder;
  /** Takes the current entry, which lies between records. Protocol headers and late frames go into `records` instead. */
  pass(tag: number): void;
  /** The current record is a Config, whether or not it is kept. */
  noteConfig(): void;
  /** Adds records that belong before the current one: a protocol header, and perhaps the stream's Configs. */
  insert(stream: number, hasConfigs: boolean, encode: (out: Encoder) => void): void;
  /** The current record has become an EventHeader. */
  strippedSamples(): void;
  /** The input's current ORCA packet, if there is one, is over. */
  endPacket(): void;
}

export class PlainContainer implements Container {
  constructor(readonly records: Encoder) {}

  pass(): void {}
  noteConfig(): void {}
  strippedSamples(): void {}
  endPacket(): void {}

  insert(_stream: number, _hasConfigs: boolean, encode: (out: Encoder) => void): void {
    encode(this.records);
  }
}

/** A packet's first word has its length in words in these bits, or 0 if the second word has it. */
const LENGTH_MASK = 0x3ffff;
const START_BYTES = 12;

/** Holds a packet back until it is whole, since its length comes first and a selection changes it. */
export class OrcaContainer implements Container {
  readonly records: Encoder = new Encoder();
  private packet: { start: Buffer; size: number; padding: Buffer } | undefined;
  /** For each stream, the start of its latest packet with a Config. One of the earlier format is kept whole. */
  private readonly configPackets: Map<number, { bytes: Buffer; isWhole: boolean }> = new Map();

  constructor(
    private readonly out: Encoder,
    private readonly entries: Entries,
    private readonly keepsForeign: boolean,
  ) {}

  pass(tag: number): void {
    const { entries } = this;
    if (tag === Tag.OrcaPacketStart || tag === Tag.Lost) this.endPacket();
    if (tag === Tag.OrcaPacketStart) {
      this.packet = { start: Buffer.from(entries.bytes), size: entries.packetSize, padding: Buffer.alloc(0) };
    } else if (this.packet) {
      this.packet.padding = Buffer.from(entries.bytes);
    } else if (tag === Tag.OrcaHeader || (tag === Tag.Foreign && this.keepsForeign)) {
      this.out.raw(entries.bytes);
    }
  }

  noteConfig(): void {
    const { packet, entries } = this;
    if (entries.size === 0) return;
    this.configPackets.set(entries.stream.id, { bytes: packet?.start ?? Buffer.from(entries.bytes), isWhole: !packet });
  }

  insert(stream: number, hasConfigs: boolean, encode: (out: Encoder) => void): void {
    const config = this.configPackets.get(stream);
    if (config?.isWhole) return hasConfigs ? this.out.raw(config.bytes) : undefined;
    const records = new Encoder();
    encode(records);
    const start = config?.bytes ?? this.packet?.start;
    if (start) this.writePacket(start, records.bytes);
  }

  strippedSamples(): void {
    const dataId = dataIdOf(this.entries.io.orca_header, 'ORFCIOEventHeaderDecoder');
    const start = this.packet?.start;
    if (start && dataId !== undefined) start.writeInt32LE(dataId | (start.readUInt32LE(0) & LENGTH_MASK));
  }

  endPacket(): void {
    const { packet, records, out } = this;
    if (packet && START_BYTES + records.length + packet.padding.length === packet.size) {
      for (const part of [packet.start, records.bytes, packet.padding]) out.raw(part);
    } else if (packet && records.length > 0) {
      this.writePacket(packet.start, records.bytes);
    }
    this.packet = undefined;
    records.length = 0;
  }

  private writePacket(start: Buffer, records: Buffer): void {
    const words = Math.ceil((START_BYTES + records.length) / 4);
    const first = start.readInt32LE(0);
    const isShort = (first & LENGTH_MASK) !== 0 && words <= LENGTH_MASK;
    this.out.word((first & ~LENGTH_MASK) | (isShort ? words : 0));
    this.out.word(isShort ? start.readInt32LE(4) : words);
    this.out.word(start.readInt32LE(8));
    this.out.raw(records);
    this.out.zeros(-records.length & 3);
  }
}

function dataIdOf(header: OrcaHeader | undefined, decoder: string): number | undefined {
  const kinds = Object.values(header?.dataDescription ?? {}).flatMap((object) => Object.values(object as OrcaHeader));
  const dataId = (kinds as OrcaHeader[]).find((kind) => kind.decoder === decoder)?.dataId;
  return typeof dataId === 'number' ? dataId : undefined;
}
