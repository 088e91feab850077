import type { ChannelTally } from '../protocol';

const MOST_MARKS = 8192;

/** The positions of an evenly spaced sample of a channel's records. A channel with few records has them all. */
export class Marks {
  positions: number[] = [];
  spacing: number = 1;
  last: number = -1;
  private count: number = 0;

  add(position: number): void {
    this.last = position;
    if (this.count++ % this.spacing !== 0 || this.positions.push(position) <= MOST_MARKS) return;
    this.positions = this.positions.filter((_, i) => i % 2 === 0);
    this.spacing *= 2;
  }

  /** A position from which at least `records` of the channel come before `position`, or else all that there are. */
  before(position: number, records: number): number {
    const nearest = this.positions.findLastIndex((mark) => mark <= position);
    return this.positions[Math.max(0, nearest - Math.ceil(records / this.spacing))];
  }
}

/** What each channel has had so far. */
export class Channels {
  private readonly channels: ({ tally: ChannelTally; marks: Marks } | undefined)[] = new Array(256).fill(undefined);

  add(position: number, channel: number, size: number, error: number): void {
    const { tally, marks } = (this.channels[channel] ??= {
      tally: { channel, records: 0, bytes: 0, errors: 0 },
      marks: new Marks(),
    });
    tally.records++;
    tally.bytes += size;
    if (error !== 0) tally.errors++;
    marks.add(position);
  }

  marksOf(channel: number): Marks | undefined {
    return this.channels[channel]?.marks;
  }

  tallies(): ChannelTally[] {
    return this.channels.flatMap((entry) => entry?.tally ?? []);
  }
}
