import { once } from 'node:events';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { PendingFile } from '../pending-file';
import { claimSpace } from './format';
import type { Hdf5Object, Reply, Request } from './worker';

/** So many objects cross to the other thread at once. */
const MOST_OBJECTS = 5000;

/** Kept from one file to the next, since loading the library takes longer than converting a small file. */
let idle: Worker | undefined;

function takeWorker(): Worker {
  const worker =
    idle ?? new Worker(join(__dirname, 'worker.js'), { execArgv: [], resourceLimits: { maxYoungGenerationSizeMb: 4 } });
  idle = undefined;
  worker.ref();
  return worker;
}

/**
 * Has the HDF5 library lay out one file. It runs in a thread of its own, where it loads while the chunks are written,
 * and never holds the event loop up.
 */
export class Layout {
  /** Set as soon as it is known that the library cannot be used. */
  failure: unknown;
  private readonly scratch: PendingFile;
  private readonly worker: Worker;
  private readonly empty: Promise<Uint8Array>;
  private isFinished: boolean = false;

  constructor(
    private readonly file: PendingFile,
    private readonly signal: AbortSignal | undefined,
  ) {
    this.scratch = new PendingFile(file.path, true);
    this.worker = takeWorker();
    this.empty = this.ask({ path: this.scratch.temporaryPath });
    this.empty.then(
      () => this.scratch.discard(),
      (error: unknown) => (this.failure = error),
    );
  }

  /** Puts the objects after the chunks, which stop at `end`. Returns the address of each chunked dataset's header. */
  async create(objects: Iterable<Hdf5Object>, end: number): Promise<number[]> {
    claimSpace(this.file, await this.empty, end);
    const headers: number[] = [];
    const held: Hdf5Object[] = [];
    const send = async (): Promise<number> =>
      headers.push(...(await this.ask<number[]>({ path: this.file.temporaryPath, objects: held.splice(0) })));
    for (const object of objects) if (held.push(object) === MOST_OBJECTS) await send();
    await send();
    this.isFinished = true;
    return headers;
  }

  async close(): Promise<void> {
    if (this.isFinished && !idle) (idle = this.worker).unref();
    else await this.worker.terminate();
    this.scratch.discard();
  }

  private async ask<T>(request: Request): Promise<T> {
    const { worker, signal } = this;
    worker.postMessage(request);
    const [{ value, failure }] = (await once(worker, 'message', { signal }).catch((error: unknown) => {
      throw signal?.aborted ? signal.reason : error;
    })) as [Reply];
    if (!failure) return value as T;
    // The library's report is a page long, and has the system's words in it.
    const { message, code } = failure;
    const reason = /error message = '([^']*)'/.exec(message)?.[1] ?? /#000: .*\(\): (.*)/.exec(message)?.[1];
    throw Object.assign(new Error(`${this.file.path}: cannot be written: ${reason ?? message}`), { code });
  }
}
