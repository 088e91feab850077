import { Frame } from './frame';
import { link, unlink } from './links';
import type { Held } from './turns';
import { type Receiver, Vertex } from './vertex';

// How far the sender may run ahead of the loop.
const MOST_FRAMES = 256;
const MOST_BYTES = 2 ** 20;

/** A slave that hands its frames to a `for await` loop. It is connected from the start, so it misses none. */
export class FrameIterator implements Receiver, AsyncIterableIterator<Frame> {
  private readonly vertex: Vertex = new Vertex(this);
  private queue: Frame[] = [];
  private bytes: number = 0;
  private isOver: boolean = false;
  private failure: { error: unknown } | undefined;
  private readers: (() => void)[] = [];
  private releaseSender: (() => void) | undefined;

  constructor(
    private readonly master: Vertex,
    private readonly signal?: AbortSignal,
  ) {
    this.vertex.hooks.end = (failure) => this.end(failure);
    link(master, this.vertex);
    if (signal?.aborted) this.abort();
    else signal?.addEventListener('abort', this.abort);
  }

  _isScripted(): boolean {
    return true;
  }

  acceptReq(size: number): Frame {
    return Frame.allocate(size);
  }

  acceptFrame(frame: Frame): Held {
    if (this.isOver) return undefined;
    // Its sender, or a later slave, may change the frame as soon as this returns.
    this.queue.push(frame.copy());
    this.bytes += frame.getPayload();
    this.wakeReaders();
    if (this.queue.length < MOST_FRAMES && this.bytes < MOST_BYTES) return undefined;
    return new Promise((resolve) => (this.releaseSender = resolve));
  }

  async next(): Promise<IteratorResult<Frame, undefined>> {
    while (this.queue.length === 0 && !this.isOver) await new Promise<void>((wake) => this.readers.push(wake));
    const value = this.queue.shift();
    if (this.queue.length === 0) this.makeRoom();
    if (value) return { done: false, value };
    const { failure } = this;
    this.failure = undefined;
    if (failure) throw failure.error;
    return { done: true, value: undefined };
  }

  async return(): Promise<IteratorResult<Frame, undefined>> {
    this.leave(undefined);
    return { done: true, value: undefined };
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  private readonly abort = (): void => this.leave({ error: this.signal?.reason });

  private leave(failure: FrameIterator['failure']): void {
    const wasOver = this.isOver;
    this.queue = [];
    this.end(failure);
    this.failure = failure;
    if (!wasOver && this.master.slaves.length === 0) this.master.hooks.abandon?.();
  }

  private end(failure: FrameIterator['failure']): void {
    if (this.isOver) return;
    this.isOver = true;
    this.failure = failure;
    this.signal?.removeEventListener('abort', this.abort);
    unlink(this.master, this.vertex);
    this.makeRoom();
    this.wakeReaders();
  }

  private makeRoom(): void {
    this.bytes = 0;
    this.releaseSender?.();
    this.releaseSender = undefined;
  }

  private wakeReaders(): void {
    if (this.readers.length > 0) for (const wake of this.readers.splice(0)) wake();
  }
}
