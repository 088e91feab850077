// Runs summarise or check on many runs, one run to a thread. The threads take the next run from a shared counter.
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { UsageError } from '../common/arguments';
import { totalBytesOf } from '../common/progress';
import { isReadOnce, listRuns, peerOf, type RunInput } from '../io/inputs';
import type { TaskOptions } from './pass';
import { WORKER_LIMITS } from './worker-limits';

/** Names a function `(run, options) => Promise<Result>` so that a worker can load it. */
export interface ReportTask {
  module: string;
  name: string;
}

/** An error as plain data, since threads pass on neither its class nor its code. */
interface Failure {
  code: string | undefined;
  message: string;
  stack: string | undefined;
  isUsage: boolean;
}

/** What became of one run. */
export interface Report<Result> {
  path: string;
  result?: Result;
  failure?: Failure;
  warnings: string[];
}

/** What all threads of one call share. */
export interface ReportWork {
  task: ReportTask;
  runs: RunInput[][];
  options: TaskOptions;
  /** The position of the next run that no thread has taken. */
  next: Int32Array;
  /** How many bytes each thread has read. */
  progress: Float64Array;
}

// Starting a worker takes longer than reading a few small files.
const WORKER_DELAY_MS = 30;

/** The run that the only input of `summarise` or `check` stands for. */
export function onlyRun(input: unknown, options: TaskOptions): RunInput[] {
  const runs = listRuns(input, options);
  if (runs.length === 1) return runs[0];
  throw new UsageError(`the input must be one run, but stands for ${runs.length}; make one call for each`);
}

/** Reports on runs until none is left to take. */
export async function takeRuns(
  { task, runs, options, next, progress }: ReportWork,
  thread: number,
  deliver: (index: number, report: Report<unknown>) => void,
): Promise<void> {
  const reportOn = (await import(task.module))[task.name] as (run: RunInput[], options: TaskOptions) => unknown;
  for (let index; !options.signal?.aborted && (index = Atomics.add(next, 0, 1)) < runs.length;) {
    const report: Report<unknown> = { path: peerOf(runs[index][0]) ?? '<memory>', warnings: [] };
    const earlier = progress[thread];
    try {
      report.result = await reportOn(runs[index], {
        ...options,
        onDamage: () => undefined,
        onWarning: (message) => report.warnings.push(message),
        onProgress: ({ scanned_bytes }) => (progress[thread] = earlier + scanned_bytes),
      });
    } catch (error) {
      const { code, message, stack } = error as NodeJS.ErrnoException;
      report.failure = { code, message, stack, isUsage: error instanceof UsageError };
    }
    deliver(index, report);
  }
}

/** Yields a report for each run, in the order of the runs. Damage is in the results, so `onDamage` is not called. */
export async function* reportsOn<Result>(
  task: ReportTask,
  runs: RunInput[][],
  { threads = availableParallelism(), signal, onProgress, ...rest }: TaskOptions & { threads?: number },
): AsyncGenerator<Report<Result>> {
  // Pipes and sockets are read in the order in which they were named.
  const count = runs.flat().some(isReadOnce) ? 1 : Math.min(threads, runs.length);
  const options = { ...rest, onDamage: undefined, onWarning: undefined };
  const [next, progress] = [
    new Int32Array(new SharedArrayBuffer(4)),
    new Float64Array(new SharedArrayBuffer(8 * count)),
  ];
  const work: ReportWork = { task, runs, options, next, progress };
  const reports = new Map<number, Report<Result>>();
  const stop = new AbortController();
  let wake = (): void => undefined;
  const deliver = (index: number, report: Report<unknown>): void => {
    reports.set(index, report as Report<Result>);
    wake();
  };
  const ended = signal ? AbortSignal.any([signal, stop.signal]) : stop.signal;
  ended.addEventListener('abort', () => wake());
  const workers: Worker[] = [];
  const starter = setTimeout(() => {
    for (let thread = 1; thread < Math.min(count, 1 + runs.length - Atomics.load(next, 0)); thread++) {
      const worker = new Worker(join(__dirname, 'report-worker.js'), {
        workerData: [work, thread],
        resourceLimits: WORKER_LIMITS,
      });
      worker.on('message', ([index, report]) => deliver(index, report)).on('error', (error) => stop.abort(error));
      workers.push(worker);
    }
  }, WORKER_DELAY_MS);
  const total_bytes = totalBytesOf(runs.flat());
  const ticker = setInterval(() => onProgress?.({ scanned_bytes: progress.reduce((a, b) => a + b), total_bytes }), 100);
  const own = takeRuns({ ...work, options: { ...options, signal: ended } }, 0, deliver).catch((error) =>
    stop.abort(error),
  );
  try {
    for (let index = 0; index < runs.length; index++) {
      while (!reports.has(index) && !ended.aborted) await new Promise<void>((resolve) => (wake = resolve));
      ended.throwIfAborted();
      yield reports.get(index) as Report<Result>;
      reports.delete(index);
    }
  } finally {
    clearTimeout(starter);
    clearInterval(ticker);
    stop.abort();
    await Promise.all([own, ...workers.map((worker) => worker.terminate())]);
  }
}
