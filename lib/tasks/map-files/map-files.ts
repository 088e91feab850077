// Runs a function of the user's on many files, in worker threads. worker.ts is the other side of each thread.
import { once, setMaxListeners } from 'node:events';
import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import { checkInteger, checkOptions, checkSignal, misuse, UsageError } from '../../common/arguments';
import { checkListener, type ScanProgress, totalBytesOf } from '../../common/progress';
import { listRuns, requireInputs } from '../../io/inputs';
import type { Peer } from '../../io/peer';
import { Histogram } from '../histogram/result';
import { WORKER_LIMITS } from '../worker-limits';
import type { Answer, Assignment } from './worker';

/** The options of `mapFiles`. */
export interface MapFilesOptions {
  /** Passed to the function after the path. Each thread gets a copy, as `structuredClone` makes it. */
  args?: readonly unknown[];
  /** How many files are worked on at once. The default is one for each core. */
  threads?: number;
  /** Ends the threads, and rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Called after each file, with the bytes of the files that are done. */
  onProgress?: (progress: ScanProgress) => void;
  /** Called for a surprise among the inputs, such as a file that is named twice, in place of the process warning. */
  onWarning?: (message: string) => void;
}

/** What the function gave for one file. */
export interface FileResult<Result> {
  /** The file. */
  path: string;
  /** A copy, as `structuredClone` makes it. A `Histogram` stays one. */
  result: Result;
}

function moduleUrlOf(module: unknown): string {
  if (module instanceof URL) return module.href;
  if (typeof module === 'string') return module.startsWith('file:') ? module : pathToFileURL(resolve(module)).href;
  throw misuse('module', 'the path or URL of a module, since a function cannot be sent to another thread', module);
}

/** Rejects if the thread ends before it has answered. */
async function answerOf(worker: Worker, path: string, stop: AbortSignal): Promise<Answer> {
  const ended = new AbortController();
  const onExit = (): void => ended.abort(new Error(`${path}: the function's thread ended before it gave a result`));
  const onStop = (): void => ended.abort(stop.reason);
  worker.once('exit', onExit).postMessage(path);
  stop.addEventListener('abort', onStop);
  try {
    return ((await once(worker, 'message', { signal: ended.signal })) as [Answer])[0];
  } catch (error) {
    throw ended.signal.aborted ? ended.signal.reason : error;
  } finally {
    worker.off('exit', onExit);
    stop.removeEventListener('abort', onStop);
  }
}

function resultOf(answer: Answer, path: string): unknown {
  if ('result' in answer) return answer.result;
  if ('histogram' in answer) return Histogram.fromJSON(answer.histogram);
  const { message, ...fields } = answer.failure;
  throw Object.assign(new Error(message.includes(path) ? message : `${path}: ${message}`), { path }, fields);
}

/**
 * Calls the default export of `module` with the path of each file, on all cores, and gives the results in the order of
 * the files. A folder stands for the raw data files in it. The function may be asynchronous. The first error ends all
 * threads, and names its file.
 */
export async function mapFiles<Result = unknown>(
  files: Peer | readonly Peer[],
  module: string | URL,
  options: MapFilesOptions = {},
): Promise<FileResult<Result>[]> {
  checkOptions(options, ['args', 'threads', 'signal', 'onProgress', 'onWarning']);
  const { args = [], threads = availableParallelism() } = options;
  if (!Array.isArray(args)) throw misuse('args', 'an array', args);
  const [signal, onProgress] = [checkSignal(options.signal), checkListener('onProgress', options.onProgress)];
  const workerData: Assignment = { module: moduleUrlOf(module), args };
  const paths = listRuns(files, { onWarning: options.onWarning }).flat();
  if (!paths.every((path) => typeof path === 'string')) throw new UsageError('mapFiles takes files, and not memory');
  requireInputs(paths);
  signal?.throwIfAborted();

  const results: FileResult<Result>[] = [];
  const progress = { scanned_bytes: 0, total_bytes: totalBytesOf(paths) };
  const failed = new AbortController();
  const stop = signal ? AbortSignal.any([signal, failed.signal]) : failed.signal;
  setMaxListeners(0, stop);
  let next = 0;
  const takeFiles = async (): Promise<void> => {
    const worker = new Worker(join(__dirname, 'worker.js'), { workerData, resourceLimits: WORKER_LIMITS });
    worker.on('error', (error) => failed.abort(error));
    try {
      for (let index; !stop.aborted && (index = next++) < paths.length;) {
        const path = paths[index];
        results[index] = { path, result: resultOf(await answerOf(worker, path, stop), path) as Result };
        progress.scanned_bytes += totalBytesOf([path]) ?? 0;
        onProgress?.({ ...progress });
      }
      await finish(worker, stop);
    } finally {
      await worker.terminate();
    }
  };
  const length = Math.min(checkInteger('threads', threads, 1, 1024), paths.length);
  await Promise.all(Array.from({ length }, () => takeFiles().catch((error: unknown) => failed.abort(error))));
  stop.throwIfAborted();
  return results;
}

/** Lets the thread end by itself, so that its output and its warnings are not lost. */
async function finish(worker: Worker, signal: AbortSignal): Promise<void> {
  if (worker.threadId < 0) return;
  worker.postMessage(null);
  await once(worker, 'exit', { signal });
}
