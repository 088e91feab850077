/** How a slave serves frames to JavaScript, and what it has out. */
export class Pool {
  /** Of each buffer; 0 gives one buffer of the size that was asked for. */
  fixedSize: number = 0;
  allocCount: number = 0;
  allocBytes: number = 0;
}

/** The buffers of one frame, which count as out of their pool until they are released. */
export class Lease {
  readonly bufferSize: number;
  readonly count: number;

  constructor(
    private pool: Pool | undefined,
    size: number,
  ) {
    this.bufferSize = pool?.fixedSize || size;
    this.count = size === 0 ? 0 : Math.ceil(size / this.bufferSize);
    this.book(1);
  }

  get size(): number {
    return this.bufferSize * this.count;
  }

  release(): void {
    this.book(-1);
    this.pool = undefined;
  }

  private book(sign: number): void {
    if (!this.pool) return;
    this.pool.allocCount += sign * this.count;
    this.pool.allocBytes += sign * this.size;
  }
}
