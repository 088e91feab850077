/** A record's header. */
export class RogueHeader {
  /** The length of the payload in bytes. */
  declare readonly size: number;
  /** The low byte is the first user value, and the high byte the last. */
  declare readonly flags: number;
  /** Not 0 if the frame had an error. */
  declare readonly error: number;
  /** From 0 to 255. */
  declare readonly channel: number;
  /** Where the header starts in its file. In compressed input it counts decompressed bytes. */
  declare readonly offset: number;

  constructor(size: number, flags: number, error: number, channel: number, offset: number = 0) {
    this.size = size;
    this.flags = flags;
    this.error = error;
    this.channel = channel;
    this.offset = offset;
  }

  /** A header with the same fields. */
  copy(): RogueHeader {
    return new RogueHeader(this.size, this.flags, this.error, this.channel, this.offset);
  }

  /** The fields as a plain object. */
  toJSON(): Pick<RogueHeader, 'size' | 'flags' | 'error' | 'channel' | 'offset'> {
    return { ...this };
  }
}

/** The descriptor of a sub-record in a batch. */
export class BatchHeader {
  /** The length of the sub-record's data in bytes, without padding. */
  declare readonly size: number;
  /** The destination, which a splitter makes the channel. */
  declare readonly tdest: number;
  /** The first user value. */
  declare readonly fUser: number;
  /** The last user value. */
  declare readonly lUser: number;
  /** The width of the bus in bytes; 1 in the V2 layout. */
  declare readonly width: number;

  constructor(size: number, tdest: number, fUser: number, lUser: number, width: number) {
    this.size = size;
    this.tdest = tdest;
    this.fUser = fUser;
    this.lUser = lUser;
    this.width = width;
  }

  /** A header with the same fields. */
  copy(): BatchHeader {
    return new BatchHeader(this.size, this.tdest, this.fUser, this.lUser, this.width);
  }

  /** The fields as a plain object. */
  toJSON(): Pick<BatchHeader, 'size' | 'tdest' | 'fUser' | 'lUser' | 'width'> {
    return { ...this };
  }
}

/** A record. `data` is a view into a block of the file. With `reuse`, it is valid only until the next record is read. */
export type RogueRecord = [header: RogueHeader, data: Buffer];

/** A sub-record, with the header of the record that holds it. `data` is a view, as in `RogueRecord`. */
export type BatchedRecord = [header: RogueHeader, batchHeader: BatchHeader, data: Buffer];
