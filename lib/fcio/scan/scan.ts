import { misuse } from '../../common/arguments';
import { DamageLog } from '../../common/damage';
import { OpenSource } from '../../io/source';
import type { DaqError } from '../../errors';
import { checkSources, type Source } from '../reader/options';
import type { ScanField } from './fields';
import { type Batch, FileScan } from './file-scan';
import { checkScanOptions, type ScanOptions, type ScanPlan } from './options';

/** Where one loop over the inputs stands. */
interface Pass {
  input: number;
  file: FileScan | undefined;
  isClosed: boolean;
}

/** The batches of a `scan`, for `for…of` or `for await…of`. Each loop starts anew, unless the last one timed out. */
export class Scan<Field extends ScanField = ScanField>
  implements Iterable<Batch<Field>>, AsyncIterable<Batch<Field>>, Disposable, AsyncDisposable
{
  private log: DamageLog;
  private paused: Pass | undefined;
  private readonly passes: Set<Pass> = new Set();

  /** @internal */
  constructor(
    private readonly inputs: readonly (string | Uint8Array | OpenSource)[],
    private readonly plan: ScanPlan,
  ) {
    this.log = new DamageLog(plan);
  }

  /** The cut ends and, with `recover`, the lost ranges that the latest loop has met. */
  get damage(): DaqError[] {
    return this.log.entries;
  }

  /** Whether the latest loop ended at the timeout. The next one then goes on from there, and `close` gives up. */
  get timed_out(): boolean {
    return this.paused !== undefined;
  }

  /** Gives the batches, and blocks while it waits for them. */
  *[Symbol.iterator](): Generator<Batch<Field>, void> {
    const pass = this.begin();
    try {
      while (this.goesOn(pass)) {
        const input = this.inputs[pass.input];
        const file =
          pass.file ?? this.enter(pass, input instanceof OpenSource ? input : OpenSource.open(input, this.plan));
        yield* this.deliver(pass, file, file.next());
      }
    } finally {
      if (pass !== this.paused) this.end(pass);
    }
  }

  /** Gives the batches, and never blocks the event loop. */
  async *[Symbol.asyncIterator](): AsyncGenerator<Batch<Field>, void> {
    const pass = this.begin();
    const { plan } = this;
    try {
      while (this.goesOn(pass)) {
        const input = this.inputs[pass.input];
        const file =
          pass.file ??
          this.enter(pass, input instanceof OpenSource ? input : await OpenSource.openAsync(input, plan, plan.signal));
        if (!pass.isClosed) yield* this.deliver(pass, file, await file.nextAsync());
      }
    } catch (error) {
      if (!pass.isClosed) throw error;
    } finally {
      if (pass !== this.paused) this.end(pass);
    }
  }

  /** Ends all loops, and releases their files and threads. A loop that ends or breaks does so itself. */
  close(): void {
    for (const pass of this.passes) this.end(pass);
    this.paused = undefined;
  }

  /** Closes the scan. */
  [Symbol.dispose](): void {
    this.close();
  }

  /** Closes the scan. */
  async [Symbol.asyncDispose](): Promise<void> {
    this.close();
  }

  private begin(): Pass {
    if (!this.paused) this.log = new DamageLog(this.plan);
    const pass = this.paused ?? { input: 0, file: undefined, isClosed: false };
    this.paused = undefined;
    this.passes.add(pass);
    return pass;
  }

  private goesOn(pass: Pass): boolean {
    return pass.input < this.inputs.length && !pass.isClosed && pass !== this.paused;
  }

  private enter(pass: Pass, source: OpenSource): FileScan {
    return (pass.file = new FileScan(source, this.plan, this.log));
  }

  private *deliver(pass: Pass, file: FileScan, batches: Iterable<Batch> | undefined): Generator<Batch<Field>, void> {
    for (const batch of batches ?? []) {
      this.plan.signal?.throwIfAborted();
      yield batch;
      if (pass.isClosed) return;
    }
    if (batches && !file.timedOut) return;
    // With more inputs to come, a file that has stopped growing is over.
    if (batches && pass.input === this.inputs.length - 1) {
      this.paused = pass;
    } else {
      file.close();
      pass.file = undefined;
      pass.input++;
    }
  }

  private end(pass: Pass): void {
    pass.isClosed = true;
    this.passes.delete(pass);
    pass.file?.close();
  }
}

/**
 * Reads columns from one or more inputs, with a row for each trace in file order. All the work is native, and an
 * uncompressed file is read on all cores. With a waveform field, events that have no samples give no rows.
 */
export function scan<const Field extends ScanField>(
  sources: Source | readonly Source[],
  options: ScanOptions<Field>,
): Scan<Field>;
/** @internal */
// eslint-disable-next-line @typescript-eslint/unified-signatures -- this one is not public
export function scan<const Field extends ScanField>(sources: OpenSource, options: ScanOptions<Field>): Scan<Field>;
export function scan<const Field extends ScanField>(sources: unknown, options: ScanOptions<Field>): Scan<Field> {
  if (options === undefined) throw misuse('options', 'an object with fields', options);
  return new Scan(checkSources(sources), checkScanOptions(options));
}
