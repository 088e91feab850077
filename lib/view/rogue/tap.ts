import { formatCount } from '../../common/format';
import { type Frame, RogueHeader, Slave } from '../../rogue';
import type { ConfigChannels } from '../../rogue/config/channels';
import type { ConfigTree, RecordReply, RecordRow } from '../protocol';
import { Refusal } from '../query';
import { Recent } from '../shelf';
import { KEPT_PER_SECOND, Thinner } from '../thinner';
import { Channels } from './channels';
import { treeOf } from './config';
import { describePayload, type PayloadRequest } from './payload';
import { ROWS_AROUND } from './record-file';

const HEADER_BYTES = 8;

interface Kept extends RecordRow {
  payload: Buffer;
  config: ConfigTree;
}

/** The end of a live stream or a replay. It counts all frames, follows the config, and keeps a few to be looked at. */
export class Tap extends Slave {
  readonly channels: Channels = new Channels();
  /** The data frames so far. */
  count: number = 0;
  bytes: number = 0;
  private readonly recent: Recent<Kept> = new Recent();
  /** One for each channel, so that a busy one does not crowd out a rare one. */
  private readonly thinners: Thinner[] = [];
  private tree: ConfigTree | undefined;
  /** The latest data frame, if the thinner has not kept it. */
  private dropped: Frame | undefined;

  constructor(readonly configs: ConfigChannels) {
    super();
  }

  override acceptFrame(frame: Frame): unknown {
    const [channel, size, error] = [frame.getChannel(), frame.getPayload(), frame.getError()];
    // This may be config, and the frame before it must be kept with the config as it was.
    if (this.thinners[channel] === undefined) this.keepLast();
    if (this.configs.take(new RogueHeader(size, frame.getFlags(), error, channel, this.bytes), frame.bytes)) {
      this.tree = undefined;
    } else {
      this.channels.add(this.count++, channel, size, error);
      this.dropped = frame;
      if ((this.thinners[channel] ??= new Thinner(KEPT_PER_SECOND)).keepsNext()) this.keepLast();
    }
    this.bytes += HEADER_BYTES + size;
    return undefined;
  }

  currentConfig(): ConfigTree {
    return (this.tree ??= treeOf(this.configs.config));
  }

  show(position: number | 'latest', channel: number | undefined, request: PayloadRequest): RecordReply {
    const suits = (kept: Kept): boolean => channel === undefined || kept.channel === channel;
    if (position === 'latest') this.keepLast();
    const kept = this.recent.show(position, suits);
    if (!kept && position === 'latest') throw new Refusal(404, 'No data frame has come so far');
    if (!kept) throw new Refusal(404, `Frame ${formatCount(Number(position))} is not among the few that are kept`);
    const rows = this.recent.items().filter((item) => item === kept || suits(item));
    const at = rows.indexOf(kept);
    const near = rows.slice(Math.max(0, at - ROWS_AROUND), at + ROWS_AROUND + 1);
    return {
      ...kept,
      ...describePayload(kept.payload, request),
      rows: near.map(({ index, channel, size, flags, error }) => ({ index, channel, size, flags, error })),
    };
  }

  private keepLast(): void {
    const frame = this.dropped;
    if (!frame) return;
    this.dropped = undefined;
    const row = {
      channel: frame.getChannel(),
      size: frame.getPayload(),
      flags: frame.getFlags(),
      error: frame.getError(),
    };
    this.recent.put({ ...row, index: this.count - 1, payload: Buffer.from(frame.bytes), config: this.currentConfig() });
  }
}
