import { ParcelKind } from '../../native/stream';
import { checkBoolean, checkInteger } from '../../common/arguments';
import { failBehind } from './flow';
import { Stage } from './master';
import { Pump } from './pump';
import { Native } from './slave';

/** Queues frames, and forwards them from a thread of its own. */
export class Fifo extends Stage {
  /**
   * @param maxDepth While this many frames wait, new ones are dropped and counted. With 0 none is dropped, and the
   *   sender is held back once 16 MiB wait.
   * @param trimSize If not 0, each frame is shortened to this many bytes.
   * @param noCopy Ignore `trimSize`, as Rogue does then. A frame is copied either way, so its sender may reuse it.
   */
  constructor(maxDepth: number = 0, trimSize: number = 0, noCopy: boolean = false) {
    checkInteger('maxDepth', maxDepth);
    checkInteger('trimSize', trimSize);
    super(new Native({ kind: 'fifo', maxDepth, trimSize: checkBoolean('noCopy', noCopy) ? 0 : trimSize }));
    const vertex = this._vertex;
    const { node } = vertex;
    // A mark travels through the queue behind the frames. These are the callbacks of the marks that are under way.
    const marks: (() => void)[] = [];
    const pump = (vertex.pump = new Pump(
      node,
      ({ kind }) => {
        if (kind === ParcelKind.Taken) return node.countTaken();
        marks.shift()?.();
        pump.expect(marks.length > 0);
      },
      (error) => failBehind(vertex, error),
    ));
    const whenEmpty = (vertex.hooks.whenEmpty = (done: () => void): boolean => {
      if (!node.mark()) return false;
      pump.expect(true);
      marks.push(done);
      return true;
    });
    vertex.hooks.drain = () => {
      let done = (): void => {};
      return whenEmpty(() => done()) ? new Promise((resolve) => (done = resolve)) : undefined;
    };
  }

  /** How many frames wait. */
  size(): number {
    return this._vertex.node.counts().queued;
  }

  /** How many frames were dropped. */
  dropCnt(): number {
    return this._vertex.node.counts().dropped;
  }

  /** Sets `dropCnt()` to 0. */
  clearCnt(): void {
    this._vertex.node.clearCnt();
  }
}
