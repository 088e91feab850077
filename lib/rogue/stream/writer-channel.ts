import { setTimeout as sleep } from 'node:timers/promises';
import { checkInteger } from '../../common/arguments';
import type { NativeWriter } from '../../native/stream';
import { Native, Slave } from './slave';

const POLL_MS = 2;

/** Polls until `countNow` reaches `count`. It gives up when `writer` is closed, or after `timeout` ms unless that is 0. */
export async function waitForCount(
  writer: NativeWriter,
  countNow: () => number,
  count: number,
  timeout: number,
): Promise<boolean> {
  checkInteger('count', count);
  const end = checkInteger('timeout', timeout) > 0 ? performance.now() + timeout : Infinity;
  const wasOpen = writer.state().isOpen;
  while (countNow() < count) {
    if (performance.now() >= end || (wasOpen && !writer.state().isOpen)) return false;
    await sleep(POLL_MS);
  }
  return true;
}

/** One channel of a `StreamWriter`, as its `getChannel` gives it. */
export class StreamWriterChannel extends Slave {
  readonly #writer: NativeWriter;
  #countAtOpen: number = 0;

  /** @internal */
  constructor(writer: NativeWriter, channel: number) {
    super(new Native({ kind: 'channel', writer, channel }));
    this.#writer = writer;
    this._vertex.hooks.flush = () => writer.flush();
  }

  /**
   * Resolves to true once this channel has passed `count` frames to the writer since its `open`. Resolves to false
   * when the writer is closed before that, or after `timeout` milliseconds (0: no limit).
   */
  waitFrameCount(count: number, timeout: number = 0): Promise<boolean> {
    return waitForCount(this.#writer, () => this._vertex.node.counts().written - this.#countAtOpen, count, timeout);
  }

  /** @internal */
  _restartCount(): void {
    this.#countAtOpen = this._vertex.node.counts().written;
  }
}
