// What the records of a copy are put into: plain FCIO, or ORCA packets.
import type { FCIO } from '../../fcio/reader/fcio';
import type { OrcaHeader } from '../../fcio/reader/orca-header';
import { Encoder } from '../../fcio/writer/encoder';
import { Tag } from '../../fcio/table';

export interface Container {
  /** Where the current record goes. */
  readonly records: Encoder;
  /** Takes what lies between records, but for protocol headers and late frames, which go into `records`. */
  pass(tag: number, bytes: Buffer): void;
  /** Notes that `size` bytes of the input have been dealt with, whether or not they were kept. */
  consumed(tag: number, size: number): void;
  /** Adds records that belong before the current one: a protocol header and Configs. */
  insert(stream: number, encode: (out: Encoder) => void): void;
  /** The current record has become an EventHeader. */
  strippedSamples(): void;
  end(): void;
}

export class PlainContainer implements Container {
  constructor(readonly records: Encoder) {}

  pass(): void {}
  consumed(): void {}
  strippedSamples(): void {}
  end(): void {}

  insert(_: number, encode: (out: Encoder) => void): void {
    encode(this.records);
  }
}

const LENGTH_MASK = 0x3ffff;
const START_BYTES = 12;

interface Packet {
  start: Buffer;
  size: number;
  left: number;
  padding: Buffer;
}

/** Holds a packet back until it is whole, since its length comes first and a selection changes it. */
export class OrcaContainer implements Container {
  readonly records: Encoder = new Encoder();
  private packet: Packet | undefined;
  /** The start of each stream's latest packet with a Config. */
  private readonly configStarts: Map<number, Buffer> = new Map();

  constructor(
    private readonly out: Encoder,
    private readonly io: FCIO,
    private readonly keepsForeign: () => boolean,
  ) {}

  pass(tag: number, bytes: Buffer): void {
    if (tag === Tag.OrcaPacketStart) {
      this.end();
      const size = 4 * (bytes.readUInt32LE(0) & LENGTH_MASK || bytes.readUInt32LE(4));
      this.packet = { start: Buffer.from(bytes), size, left: size, padding: Buffer.alloc(0) };
    } else if (tag === Tag.Lost) {
      this.end();
    } else if (this.packet) {
      this.packet.padding = Buffer.from(bytes);
    } else if (tag === Tag.OrcaHeader || this.keepsForeign()) {
      this.out.raw(bytes);
    }
  }

  consumed(tag: number, size: number): void {
    const { packet } = this;
    if (!packet) return;
    if (tag === Tag.Config) this.configStarts.set(packet.start.readInt32LE(8), packet.start);
    if ((packet.left -= size) <= 0) this.end();
  }

  insert(stream: number, encode: (out: Encoder) => void): void {
    const records = new Encoder();
    encode(records);
    const start = this.configStarts.get(stream) ?? this.packet?.start;
    if (start) this.writePacket(start, records.bytes);
  }

  strippedSamples(): void {
    const dataId = dataIdOf(this.io.orca_header, 'ORFCIOEventHeaderDecoder');
    const start = this.packet?.start;
    if (start && dataId !== undefined) start.writeInt32LE(dataId | (start.readUInt32LE(0) & LENGTH_MASK));
  }

  end(): void {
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
