import { ParcelKind } from '../../native/stream';
import type { DamageLog } from '../../common/damage';
import type { DaqError } from '../../errors';
import { Flow } from './flow';
import type { Frame } from './frame';
import { logFailure } from './logging';
import type { Notice } from './parcel';
import { Pump } from './pump';
import type { Vertex } from './vertex';

const LOGGER = 'pyrogue.fileio.StreamReader';

/** One run of a reader, from `open` until its last frame has been delivered. */
export class Replay {
  isOpen: boolean = true;
  private readonly flow: Flow;
  private readonly pump: Pump;
  private readonly done: Promise<void>;
  private settle!: (outcome: Promise<void>) => void;
  private isAwaited: boolean = false;
  private isDone: boolean = false;
  private isUnheard: boolean = false;

  constructor(
    private readonly vertex: Vertex,
    private readonly damage: DamageLog,
    private readonly onContext: (frame: Frame) => void,
    private readonly signal: AbortSignal | undefined,
  ) {
    const { node } = vertex;
    this.flow = new Flow(vertex, 'stream', () => this.stop());
    this.pump = vertex.pump = new Pump(node, this.notice, this.fail);
    this.pump.expect(true);
    signal?.addEventListener('abort', this.abort);
    this.done = new Promise((resolve) => (this.settle = resolve));
    this.done.catch((error: unknown) => {
      if (!this.isAwaited && !this.flow.isFailureTold && error !== signal?.reason) logFailure(LOGGER, error);
    });
    // The replay starts in a microtask, so that slaves which are connected just after open() miss no frame.
    queueMicrotask(() => {
      this.isUnheard = !this.pump.isStopped && vertex.slaves.length === 0;
      try {
        if (!this.pump.isStopped) node.start();
      } catch (error) {
        this.fail(error);
      }
    });
  }

  wait(): Promise<void> {
    this.isAwaited = true;
    return this.done;
  }

  /** Warns if the first slave is connected after the replay has started, because it has then missed frames. */
  noteSlave(): void {
    if (!this.isUnheard || this.isAwaited) return;
    this.isUnheard = false;
    const advice = 'connect slaves and start loops before open(), or right after it';
    process.emitWarning(`the replay began with no slave, so its frames up to now are lost: ${advice}`, 'DaqWarning');
  }

  close(): void {
    this.isUnheard = false;
    this.isOpen = false;
    this.stop();
  }

  private stop(): void {
    if (this.pump.isStopped) return;
    this.pump.stop();
    this.signal?.removeEventListener('abort', this.abort);
    this.vertex.node.stop();
    this.settle(this.finish());
  }

  private async finish(): Promise<void> {
    try {
      await this.flow.finish();
    } finally {
      this.isOpen = false;
      this.isDone = true;
    }
  }

  private readonly notice = ({ kind, frame, problem }: Notice): void => {
    if (kind === ParcelKind.Damage) this.damage.report(problem as DaqError);
    else if (kind === ParcelKind.Context) this.onContext(frame);
    else this.stop();
  };

  private readonly abort = (): void => this.fail(this.signal?.reason);

  // A slave's promise may reject long after close().
  private readonly fail = (error: unknown): void => (this.isDone ? logFailure(LOGGER, error) : this.flow.fail(error));
}
