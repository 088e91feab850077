// This folder is the TypeScript side of `scan`; native/scan does the work. options.ts checks the options, and pulse/
// settles the parameters of the pulse fields. A Scan then goes through the inputs, with a FileScan for each, which
// copies the addon's chunks of rows into batches of typed arrays.
import { misuse } from '../../common/arguments';
import { DamageLog } from '../../common/damage';
import { listRuns, peerOf, type RunInput } from '../../io/inputs';
import { OpenSource } from '../../io/source';
import type { DaqError } from '../../errors';
import type { Source } from '../reader/options';
import { type CollectedBatch, Collector } from './collect';
import type { ScanField } from './fields';
import { type Batch, FileScan } from './file-scan';
import { checkScanOptions, type ScanOptions, type ScanPlan } from './options';
import type { PulseParameters } from './pulse/parameters';
import { settlingPulse } from './pulse/settle';
import { runAsync, runBlocking, step, type Steps } from './steps';

/** Where one loop over the inputs stands. */
interface Pass {
  input: number;
  /** The scan's plan, with the pulse parameters once they are settled. */
  plan: ScanPlan;
  /** The input, while it is open but has no FileScan yet. */
  source?: OpenSource;
  file: FileScan | undefined;
  isClosed: boolean;
}

/** The batches of a `scan`, for `for…of` or `for await…of`. Each loop starts anew, unless the last one timed out. */
export class Scan<Field extends ScanField = ScanField>
  implements Iterable<Batch<Field>>, AsyncIterable<Batch<Field>>, Disposable, AsyncDisposable
{
  private log: DamageLog;
  private latest: Pass | undefined;
  private paused: Pass | undefined;
  private readonly passes: Set<Pass> = new Set();

  /** @internal */
  constructor(
    private readonly inputs: readonly RunInput[],
    private readonly plan: ScanPlan,
  ) {
    this.log = new DamageLog(plan);
  }

  /** The truncated ends and, with `recover`, the lost ranges that the latest loop has met. */
  get damage(): DaqError[] {
    return this.log.entries;
  }

  /** The parameters of the pulse fields in the latest loop, given or estimated. They are known from its first batch on. */
  get pulse(): PulseParameters | undefined {
    return this.latest?.plan.pulse;
  }

  /** The names of the inputs, with each folder replaced by its files. The field `file` is an index into this list. */
  get paths(): string[] {
    return this.inputs.map((input) => peerOf(input) ?? '<memory>');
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
        const file = pass.file ?? runBlocking(this.entering(pass));
        if (file) yield* this.deliver(pass, file, file.next());
      }
    } finally {
      if (pass !== this.paused) this.end(pass);
    }
  }

  /** Gives the batches, and never blocks the event loop. */
  async *[Symbol.asyncIterator](): AsyncGenerator<Batch<Field>, void> {
    const pass = this.begin();
    try {
      while (this.goesOn(pass)) {
        const file = pass.file ?? (await runAsync(this.entering(pass)));
        if (file && !pass.isClosed) yield* this.deliver(pass, file, await file.nextAsync());
      }
    } catch (error) {
      if (!pass.isClosed) throw error;
    } finally {
      if (pass !== this.paused) this.end(pass);
    }
  }

  /**
   * Reads all rows into one batch. They must fit into memory, so select with `where` if `waveform` is among the fields.
   * Waveforms of different lengths do not fit one matrix, and are a RangeError.
   */
  async collect(): Promise<CollectedBatch<Field>> {
    const collector = new Collector(this.plan.fields, this.plan.reuse);
    for await (const batch of this) collector.add(batch as Batch);
    const { paths, pulse } = this;
    return { ...collector.join(), paths, ...(pulse && { pulse }) };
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
    const pass = this.paused ?? { input: 0, plan: this.plan, file: undefined, isClosed: false };
    this.latest = pass;
    this.paused = undefined;
    this.passes.add(pass);
    return pass;
  }

  private goesOn(pass: Pass): boolean {
    return pass.input < this.inputs.length && !pass.isClosed && pass !== this.paused;
  }

  /** Opens the pass's next input. It gives nothing if the scan is closed meanwhile. */
  private *entering(pass: Pass): Steps<FileScan | undefined> {
    const { plan } = pass;
    const input = this.inputs[pass.input];
    const source = (pass.source =
      input instanceof OpenSource
        ? input
        : yield* step(
            () => OpenSource.open(input, plan),
            () => OpenSource.openAsync(input, plan, plan.signal),
          ));
    if (pass.input === 0 && !pass.isClosed) pass.plan = yield* settlingPulse(plan, this.inputs, source);
    if (pass.isClosed) return undefined;
    return (pass.file = new FileScan(source, { ...pass.plan, file: (plan.file ?? 0) + pass.input }, this.log));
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
    pass.source?.close();
    pass.file?.close();
  }
}

/**
 * Reads columns from one or more inputs, with a row for each trace in file order. All the work is native, and an
 * uncompressed file is read on all cores. With a waveform field, events that have no samples give no rows.
 * A folder stands for the raw data files in it.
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
  const plan = checkScanOptions(options);
  const isEmpty = Array.isArray(sources) && sources.length === 0;
  return new Scan(isEmpty ? [] : listRuns(sources, { onWarning: plan.onWarning }).flat(), plan);
}
