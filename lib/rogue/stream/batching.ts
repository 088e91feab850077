// Stages that make batches or take them apart.
import { checkInteger } from '../../common/arguments';
import { callFromScript } from './delivery';
import { Stage } from './master';
import { Native } from './slave';

/** Takes batches. It drops, with a warning, a frame that has an error or does not parse. */
export abstract class BatchStage extends Stage {
  /** How many frames were dropped. */
  dropCnt(): number {
    return this._vertex.node.counts().dropped;
  }
}

/** Sends each sub-record of a V1 batch as a frame, with `tdest` as its channel and the user values as its flags. */
export class SplitterV1 extends BatchStage {
  constructor() {
    super(new Native({ kind: 'splitterV1' }));
  }
}

/** Sends each sub-record of a V2 batch as a frame, with `tdest` as its channel and the user values as its flags. */
export class SplitterV2 extends BatchStage {
  constructor() {
    super(new Native({ kind: 'splitterV2' }));
  }
}

/** Moves each descriptor of a V1 batch before its data. The batch must be 8 bytes wide or more. */
export class InverterV1 extends BatchStage {
  constructor() {
    super(new Native({ kind: 'inverterV1' }));
  }
}

/** Queues frames as the sub-records of a batch. */
export abstract class Combiner extends Stage {
  /** How many frames are queued. */
  getCount(): number {
    return this._vertex.node.counts().queued;
  }

  /** Sends the queued frames, if any, as one batch. It returns what `sendFrame` does. */
  sendBatch(): Promise<void> | undefined {
    return callFromScript(this._vertex, () => this._vertex.node.sendBatch());
  }
}

/** Makes V1 batches. */
export class CombinerV1 extends Combiner {
  /** `width` is a code from 0 to 5, for a bus of `2 << width` bytes. */
  constructor(width: number) {
    super(new Native({ kind: 'combinerV1', widthCode: checkInteger('width', width, 0, 5) }));
  }
}

/** Makes V2 batches. */
export class CombinerV2 extends Combiner {
  constructor() {
    super(new Native({ kind: 'combinerV2' }));
  }
}
