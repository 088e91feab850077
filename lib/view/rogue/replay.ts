import { setTimeout } from 'node:timers/promises';
import { type Frame, Root, StreamReaderDevice } from '../../rogue';
import { ConfigChannels } from '../../rogue/config/channels';
import type { ReplayState } from '../protocol';
import { Tap } from './tap';

/** Holds the reader back, so that a replay can be watched. */
class PacedTap extends Tap {
  private readonly startedAt: number = performance.now();

  constructor(
    configChan: number | undefined,
    private readonly perSecond: number,
    private readonly signal: AbortSignal,
  ) {
    // The reading of the whole file reports bad config.
    super(new ConfigChannels('', configChan ?? 'none', () => undefined));
  }

  override acceptFrame(frame: Frame): unknown {
    super.acceptFrame(frame);
    const early = this.perSecond && this.startedAt + (1000 * this.count) / this.perSecond - performance.now();
    return early >= 1 ? setTimeout(early, undefined, { signal: this.signal }).catch(() => undefined) : undefined;
  }
}

/** One replay of a run, through a tree's reader device. */
export class Replay {
  readonly tap: Tap;
  private readonly device: StreamReaderDevice = new Root().add(new StreamReaderDevice());
  private readonly stopping: AbortController = new AbortController();

  /** `perSecond` counts data frames; with 0 they come as fast as they can be read. */
  constructor(path: string, configChan: number | undefined, perSecond: number) {
    this.tap = this.device.pipe(new PacedTap(configChan, perSecond, this.stopping.signal));
    this.device.DataFile.set(path);
    this.device.Open({ onDamage: () => undefined });
  }

  state(): ReplayState {
    const { isOpen, Error: failure } = this.device;
    return { isOpen: isOpen.value(), frames: this.tap.count, failure: failure.value() || undefined };
  }

  stop(): void {
    this.device.Close();
    this.stopping.abort();
  }
}
