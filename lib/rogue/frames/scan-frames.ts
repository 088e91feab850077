// This folder turns Rogue payloads into numbers. as-array.ts does so for one payload, and layout.ts reads the list of a
// payload's fields. scanFrames, below, does so for whole runs: frame-pass.ts drives the addon's scanner through the
// inputs, and columns.ts divides what the scanner has copied into batches.
import { DamageLog } from '../../common/damage';
import { type Warn, warnerOf } from '../../common/warnings';
import type { DaqError } from '../../errors';
import { Matrix } from '../../fcio/matrix';
import { listRuns, requireInputs, type RunInput } from '../../io/inputs';
import { statusOf } from '../../io/peer';
import { OpenSource } from '../../io/source';
import type { SourceSettings } from '../../native/io';
import type { ConfigDict } from '../config/values';
import type { RogueSource } from '../file/input';
import type { ArrayOf, NumberArray } from './as-array';
import { emptyColumn, type FrameColumn, type HeaderColumns, type HeaderField } from './columns';
import { FramePass, type FrameRows } from './frame-pass';
import type { FrameLayout } from './layout';
import { checkFrameOptions, type FramePlan, type FrameScanOptions, type HeaderName } from './options';

/** The column of a `LayoutType`: a typed array for a number, and a `Matrix` for an array. */
export type LayoutColumn<Type extends string> = Type extends `${infer Item}[${string}]`
  ? Matrix<ArrayOf<Item>>
  : ArrayOf<Type>;

/** The columns that a layout and the header's fields give. */
export type FrameColumns<Layout extends FrameLayout | string, Field extends HeaderName = never> = {
  [Name in Field]: HeaderColumns[(Name extends `header_${infer Plain}` ? Plain : Name) & HeaderField];
} & (Layout extends FrameLayout
  ? { -readonly [Name in keyof Layout as Name extends `_${string}` ? never : Name]: LayoutColumn<Layout[Name]> }
  : Record<string, NumberArray | Matrix<NumberArray>>);

/** Rows that follow each other in one input. A batch ends at a config record, and where the `[]` column's length changes. */
export interface FrameBatch<Columns = FrameColumns<string>> {
  /** The number of rows: one for each record, or with `batched` for each sub-frame. */
  readonly length: number;
  /** The columns, each of that length. */
  readonly columns: Columns;
  /** The file or peer. After `collect()` it is the last one that gave rows. */
  readonly path: string;
  /** How many bytes of that input, decompressed, have been scanned. */
  readonly scanned_bytes: number;
}

/** The batches of `scanFrames`, for `for…of` or `for await…of`. Each loop starts at the first input. */
export class FrameScan<Columns = FrameColumns<string>>
  implements Iterable<FrameBatch<Columns>>, AsyncIterable<FrameBatch<Columns>>, Disposable, AsyncDisposable
{
  private log: DamageLog;
  private latest: FramePass | undefined;
  private readonly passes: Set<FramePass> = new Set();

  /** @internal */
  constructor(
    private readonly runs: readonly RunInput[][],
    private readonly plan: FramePlan,
    private readonly warn: Warn,
  ) {
    this.log = new DamageLog(plan);
  }

  /** The truncated ends and, with `recover`, the lost ranges that the latest loop has met. */
  get damage(): DaqError[] {
    return this.log.entries;
  }

  /** How many records the latest loop has passed over because of `skipMisfits`. */
  get misfits(): number {
    return this.latest?.misfits ?? 0;
  }

  /** The config from `configChan`. Inside a loop it holds for all rows of the batch, and afterwards it is the final one. */
  get configDict(): ConfigDict {
    return this.latest?.config ?? {};
  }

  /** Whether the latest loop ended at the timeout. */
  get timed_out(): boolean {
    return this.latest?.timedOut ?? false;
  }

  /** Gives the batches, and blocks while it waits for them. */
  *[Symbol.iterator](): Generator<FrameBatch<Columns>, void> {
    const pass = this.begin(this.plan);
    try {
      for (const [input, settings, startsRun] of this.inputsOf(pass)) {
        pass.open(input instanceof OpenSource ? input : OpenSource.open(input, settings), startsRun);
        for (let batches; (batches = pass.next());) yield* batches as Iterable<FrameBatch<Columns>>;
      }
    } finally {
      this.end(pass);
    }
  }

  /** Gives the batches, and never blocks the event loop. */
  [Symbol.asyncIterator](): AsyncGenerator<FrameBatch<Columns>, void> {
    return this.awaitedBatches(this.plan) as AsyncGenerator<FrameBatch<Columns>, void>;
  }

  /** Reads all rows into one batch. It is a `RangeError` if the `[]` column does not have one length throughout. */
  async collect(): Promise<FrameBatch<Columns>> {
    const batches: FrameRows[] = [];
    for await (const batch of this.awaitedBatches({ ...this.plan, reuse: false })) {
      requireSameShape(batches.at(0) ?? batch, batch);
      batches.push(batch);
    }
    const length = batches.reduce((sum, batch) => sum + batch.length, 0);
    const columns = this.plan.columns.map(([name, field]) => {
      const parts = batches.map((batch) => batch.columns[name]);
      return [name, joinColumns(parts.length > 0 ? parts : [emptyColumn(field)], length)];
    });
    const { path = '', scanned_bytes = 0 } = batches.at(-1) ?? {};
    return { length, columns: Object.fromEntries(columns) as Columns, path, scanned_bytes };
  }

  /** Ends all loops, and releases their files and threads. A loop that ends or breaks does so itself. */
  close(): void {
    for (const pass of this.passes) this.end(pass);
  }

  /** Closes the scan. */
  [Symbol.dispose](): void {
    this.close();
  }

  /** Closes the scan. */
  async [Symbol.asyncDispose](): Promise<void> {
    this.close();
  }

  private async *awaitedBatches(plan: FramePlan): AsyncGenerator<FrameRows, void> {
    const pass = this.begin(plan);
    try {
      for (const [input, settings, startsRun] of this.inputsOf(pass)) {
        pass.open(
          input instanceof OpenSource ? input : await OpenSource.openAsync(input, settings, plan.signal),
          startsRun,
        );
        for (let batches; this.passes.has(pass) && (batches = await pass.nextAsync());) yield* batches;
      }
    } catch (error) {
      // Closing the scan cancels a pending read, which is no failure.
      if (this.passes.has(pass)) throw error;
    } finally {
      this.end(pass);
    }
  }

  private *inputsOf(pass: FramePass): Generator<[input: RunInput, settings: SourceSettings, startsRun: boolean]> {
    const { timeout, threads } = this.plan;
    for (const run of this.runs) {
      for (const [i, input] of run.entries()) {
        if (!this.passes.has(pass)) return;
        if (i > 0 && pass.isPastRange) break;
        const isLast = run === this.runs.at(-1) && i === run.length - 1;
        const isFinished = typeof input !== 'string' || (!isLast && statusOf(input)?.isFile());
        yield [input, { threads, timeout: isFinished ? undefined : timeout }, i === 0];
      }
    }
  }

  private begin(plan: FramePlan): FramePass {
    const log = (this.log = new DamageLog(plan));
    this.latest = new FramePass(plan, { report: (error) => log.report(error), warn: this.warn });
    this.passes.add(this.latest);
    return this.latest;
  }

  private end(pass: FramePass): void {
    this.passes.delete(pass);
    pass.close();
  }
}

function requireSameShape(first: FrameRows, batch: FrameRows): void {
  for (const [name, column] of Object.entries(batch.columns)) {
    const earlier = first.columns[name] as Matrix<NumberArray>;
    if (!(column instanceof Matrix) || column.shape[1] === earlier.shape[1]) continue;
    throw new RangeError(
      `${batch.path}: rows of ${name} with ${column.shape[1]} values come after rows with ${earlier.shape[1]}, so they ` +
        'make no single matrix; loop over the batches, or give the array a length and add skipMisfits: true',
    );
  }
}

function joinColumns(parts: readonly FrameColumn[], rows: number): NumberArray | Matrix<NumberArray> {
  const [first] = parts;
  if ('ends' in first) return new Matrix(first.values, 0, 0, 0, 0);
  const arrays = parts.map((part) => (part instanceof Matrix ? part.data : (part as NumberArray)));
  const width = first instanceof Matrix ? first.shape[1] : 1;
  const joined = new (arrays[0].constructor as new (length: number) => NumberArray)(rows * width);
  let at = 0;
  for (const array of arrays) joined.set(array as never, (at += array.length) - array.length);
  return first instanceof Matrix ? new Matrix(joined, 0, rows, width, width) : joined;
}

/**
 * Reads Rogue payloads as columns, with a row for each record in file order. The work is native, and an uncompressed
 * file is read on several cores. A record that does not fit the layout is `ERR_DAQ_FORMAT`, unless `skipMisfits` is set.
 */
export function scanFrames<
  const Layout extends FrameLayout | string = Record<never, never>,
  const Field extends HeaderName = never,
>(
  sources: RogueSource | readonly RogueSource[],
  options: FrameScanOptions<Layout, Field>,
): FrameScan<FrameColumns<Layout, Field>> {
  const plan = checkFrameOptions(options);
  const warn = warnerOf(options.onWarning);
  const runs = listRuns(sources, { segments: options.segments, onWarning: warn });
  if (plan.timeout === undefined) requireInputs(runs.flat());
  return new FrameScan(runs, plan, warn);
}
