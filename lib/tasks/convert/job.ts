import { DamageLog, type DamageOptions } from '../../common/damage';
import type { OpenSource } from '../../io/source';
import { totalBytesOf } from '../../common/progress';
import type { SourceOptions } from '../../fcio/reader/options';
import { type Input, openRecognised } from '../../io/recognise';
import type { ConvertPlan } from './options';
import type { PendingFile } from './pending-file';

/** What the formats share while one conversion runs. */
export class Job {
  /** How many rows of traces, or of Rogue records, have been written. */
  rows: number = 0;
  readonly damage: DamageLog;
  private readonly warnings: Set<string> = new Set();
  private readonly totalBytes: number | undefined;
  private earlierBytes: number = 0;
  private bytes: number = 0;

  constructor(
    private readonly sources: readonly (string | Uint8Array | OpenSource)[],
    readonly file: PendingFile,
    readonly plan: ConvertPlan,
  ) {
    this.damage = new DamageLog(plan);
    this.totalBytes = totalBytesOf(sources);
  }

  get damageOptions(): DamageOptions {
    return { recover: this.plan.recover, onDamage: (error) => this.damage.report(error) };
  }

  get readerOptions(): SourceOptions {
    return { ...this.damageOptions, streamid: this.plan.streamid, signal: this.plan.signal };
  }

  /** Opens one at a time. */
  async *inputs(): AsyncGenerator<Input> {
    const { timeout, timeoutOf, recover, signal } = this.plan;
    for (const peer of this.sources) {
      const settings = { recover, timeout: timeoutOf && typeof peer === 'string' ? timeoutOf(peer) : timeout };
      const input = await openRecognised(peer as string | Uint8Array, settings, signal);
      try {
        yield input;
      } finally {
        input.source.close();
      }
      this.earlierBytes += input.source.identity.size ?? this.bytes;
      this.advance(0);
    }
  }

  /** Takes how far the current input has been read. Throws after an abort. */
  advance(bytes: number): void {
    this.bytes = bytes;
    this.plan.onProgress?.({ scanned_bytes: this.earlierBytes + bytes, total_bytes: this.totalBytes });
    this.plan.signal?.throwIfAborted();
  }

  warn(message: string): void {
    if (this.warnings.has(message)) return;
    this.warnings.add(message);
    if (this.plan.onWarning) this.plan.onWarning(message);
    else process.emitWarning(message, 'DaqWarning');
  }
}
