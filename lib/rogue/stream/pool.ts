/** The settings with which a slave allocates requested frames, and the count of those that are in use. */
export class Pool {
  /** The size of each buffer. With 0, a frame has one buffer of the requested size. */
  fixedSize: number = 0;
  allocCount: number = 0;
  allocBytes: number = 0;
}

/** The buffers of one requested frame. Their pool counts them as in use until they are released. */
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
