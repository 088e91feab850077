// Rows as the flat formats take them, from FCIO and from Rogue alike.
import type { Matrix } from '../../../fcio/matrix';
import type { Config } from '../../../fcio/records/config';
import type { Column } from '../../../fcio/scan/fields';
import type { Job } from '../job';

/** Bytes for each row. Row i ends at `ends[i]`, where the next starts. */
export interface Payloads {
  bytes: Uint8Array;
  ends: Int32Array;
}

export type RowColumn = Column | Uint8Array | Matrix | Payloads;

/** It lasts until the next one is made. */
export interface RowBatch {
  length: number;
  columns: Readonly<Record<string, RowColumn>>;
  path: string;
  config?: Config;
}

export interface RowSink {
  /** The first batch, which may be empty, decides the types. */
  add(batch: RowBatch): void;
  finish(): void;
}

export type RowSinkFactory = (job: Job, fields: readonly string[]) => RowSink | Promise<RowSink>;

/** Bytes that grow, and keep their memory when they are emptied. */
export class Growing {
  memory: Buffer = Buffer.alloc(0);
  length: number = 0;

  get bytes(): Buffer {
    return this.memory.subarray(0, this.length);
  }

  /** Makes room for so many more. */
  reserve(count: number): Buffer {
    if (this.length + count > this.memory.length) {
      const larger = Buffer.allocUnsafeSlow(Math.max(this.length + count, 2 * this.memory.length));
      this.memory.copy(larger, 0, 0, this.length);
      this.memory = larger;
    }
    return this.memory;
  }

  append(bytes: Uint8Array): void {
    this.reserve(bytes.length).set(bytes, this.length);
    this.length += bytes.length;
  }
}
