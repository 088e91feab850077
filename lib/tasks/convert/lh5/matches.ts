import { UsageError } from '../../../common/arguments';
import type { Batch } from '../../../fcio/scan/file-scan';
import type { ScanPlan } from '../../../fcio/scan/options';
import { settlePulse } from '../../../fcio/scan/pulse/settle';
import { Scan } from '../../../fcio/scan/scan';
import { isReadOnce } from '../../../io/inputs';
import type { Job, JobInput } from '../job';

const FIELDS = ['event_index', 'trace_idx'] as const;

/** Applies `where` to LH5. A scan reads each input a second time, ahead of the conversion, and gives the matching traces. */
export class Matches {
  /** The matching traces of the event that `moveTo` was last given. */
  readonly traces: Set<number> = new Set();
  private plan: ScanPlan;
  private scan: Scan | undefined;
  private batches: AsyncIterator<Batch, void> | undefined;
  private batch: Batch | undefined;
  private row: number = 0;

  constructor(private readonly job: Job) {
    if (job.sources.some(isReadOnce)) {
      throw new UsageError(
        'for LH5, --where reads its input twice, so it needs a finished file; record the stream first',
      );
    }
    // The conversion's own reader meets the same damage, and reports it.
    this.plan = { ...job.plan, fields: FIELDS, reuse: true, onDamage: () => undefined, onWarning: job.warn };
  }

  async open({ source, index }: JobInput): Promise<void> {
    const { sources } = this.job;
    this.close();
    if (index === 0) this.plan = await settlePulse(this.plan, source, sources.slice(1));
    this.scan = new Scan([sources[index]], { ...this.plan, file: index });
    this.batches = this.scan[Symbol.asyncIterator]();
  }

  /** Takes the events' positions in order. If it returns a promise, the caller must await that. */
  moveTo(position: number): Promise<void> | undefined {
    this.traces.clear();
    return this.gather(position) ? undefined : this.scanTo(position);
  }

  close(): void {
    this.scan?.close();
    this.scan = this.batches = this.batch = undefined;
  }

  /** Returns whether all of the event's rows have been seen. */
  private gather(position: number): boolean {
    const { batch } = this;
    if (!batch) return !this.batches;
    for (; this.row < batch.length && batch.columns.event_index[this.row] <= position; this.row++) {
      if (batch.columns.event_index[this.row] === position) this.traces.add(batch.columns.trace_idx[this.row]);
    }
    return this.row < batch.length;
  }

  private async scanTo(position: number): Promise<void> {
    do {
      this.batch = (await this.batches?.next())?.value ?? undefined;
      this.row = 0;
      if (!this.batch) this.batches = undefined;
    } while (!this.gather(position));
  }
}
