// A `Header` is the pattern of an object's header. One pattern serves the same column of thousands of tables, since
// only a few numbers differ between them.
import type { Filters } from '../../../native/chunks';
import * as messages from './messages';
import { message, Message, putLong } from './messages';

/** A text is stored as a string, a number as a float64, and a bigint as an int64. */
export type Attributes = Record<string, string | number | bigint | undefined>;

/** How the items of a dataset are stored. */
export interface Datatype {
  description: Buffer;
  bytes: number;
}

const PREFIX_BYTES = 16;
const MOST_MESSAGES = 0xffff;

function attributeOf(name: string, value: string | number | bigint): Buffer {
  if (typeof value === 'string') {
    const charset = Buffer.byteLength(value) === value.length ? 'ascii' : 'utf8';
    return messages.attributeMessage(name, messages.textDatatype(charset), Buffer.alloc(messages.TEXT_REFERENCE_BYTES));
  }
  const isFloat = typeof value === 'number';
  const bytes = Buffer.from((isFloat ? Float64Array.of(value) : BigInt64Array.of(value)).buffer);
  return messages.attributeMessage(name, messages.numberDatatype(isFloat ? 'f64' : 'i64'), bytes);
}

export class Header {
  readonly bytes: Buffer;
  /** The texts of its attributes, each with the place in `bytes` for its reference. */
  readonly texts: [text: Buffer, at: number][] = [];
  /** Where each message starts in `bytes`, and last where they end. */
  protected readonly starts: number[] = [PREFIX_BYTES];

  constructor(own: readonly Buffer[], attributes: Attributes) {
    const given = Object.entries(attributes).flatMap(([name, value]) => (value === undefined ? [] : [{ name, value }]));
    const all = [...own, ...given.map(({ name, value }) => attributeOf(name, value))];
    if (all.length > MOST_MESSAGES) throw new RangeError(`a group cannot have ${own.length} members`);
    all.forEach((bytes, i) => this.starts.push(this.starts[i] + bytes.length));
    const prefix = [messages.shorts(1, all.length), messages.words(1, this.starts[all.length] - PREFIX_BYTES, 0)];
    this.bytes = Buffer.concat([...prefix, ...all]);
    given.forEach(({ value }, i) => {
      const at = this.starts[own.length + i + 1] - messages.TEXT_REFERENCE_BYTES;
      if (typeof value === 'string') this.texts.push([Buffer.from(value), at]);
    });
  }
}

export class GroupHeader extends Header {
  private readonly addressPlaces: number[];

  constructor(names: readonly string[], attributes: Attributes) {
    const links = names.map(messages.linkMessage);
    super([...messages.GROUP_MESSAGES, ...links.map(([bytes]) => bytes)], attributes);
    this.addressPlaces = links.map(([, at], i) => this.starts[messages.GROUP_MESSAGES.length + i] + at);
  }

  /** Takes the addresses of the members' headers, in the order of their names. */
  with(addresses: readonly number[]): this {
    addresses.forEach((address, i) => putLong(this.bytes, this.addressPlaces[i], address));
    return this;
  }
}

/** A dataset that can grow along its first axis. With a `width` it has a second one. */
export class ChunkedHeader extends Header {
  constructor(type: Datatype, width: number | undefined, chunk: number[], filters: Filters, attributes: Attributes) {
    const chunkBytes = chunk.reduce((bytes, length) => bytes * length, type.bytes);
    const own = [
      message(Message.Dataspace, messages.dataspace(width === undefined ? [0] : [0, width])),
      messages.chunkedLayoutMessage(chunk, type.bytes),
      message(Message.Datatype, type.description),
      messages.fillValueMessage(true),
    ];
    super([...own, ...messages.filterMessages(filters, type.bytes, chunkBytes)], attributes);
  }

  with(rows: number, indexAddress: number): this {
    putLong(this.bytes, this.starts[0] + messages.ROWS_AT, rows);
    putLong(this.bytes, this.starts[1] + messages.INDEX_ADDRESS_AT, indexAddress);
    return this;
  }
}

/** A dataset of one item, whose bytes lie at `address`. */
export function scalarHeader(type: Datatype, address: number, attributes: Attributes): Header {
  const own = [
    message(Message.Dataspace, messages.dataspace([])),
    message(Message.Datatype, type.description),
    messages.fillValueMessage(false),
    messages.contiguousLayoutMessage(address, type.bytes),
  ];
  return new Header(own, attributes);
}
