// A thread of `mapFiles`. It answers each path that it is sent, and exits when it is sent null.
import { parentPort, workerData } from 'node:worker_threads';
import { Histogram } from '../histogram/result';

export interface Assignment {
  module: string;
  args: readonly unknown[];
}

/** Threads pass on neither a class nor an error's own fields, so both travel as plain data. */
export type Answer =
  { result: unknown } | { histogram: ReturnType<Histogram['toJSON']> } | { failure: { message: string } };

const { module: url, args } = workerData as Assignment;
const port = parentPort as NonNullable<typeof parentPort>;

async function call(path: string): Promise<Answer> {
  const { default: work } = (await import(url)) as { default: unknown };
  if (typeof work !== 'function') throw new TypeError(`${url} must have a function as its default export`);
  const result: unknown = await work(path, ...args);
  return result instanceof Histogram ? { histogram: result.toJSON() } : { result };
}

function failureOf(error: unknown): Answer {
  const { name, message = String(error), stack, code, offset } = Object(error) as Record<string, unknown>;
  const fields = Object.entries({ name, stack, code, offset }).filter(([, value]) => value !== undefined);
  return { failure: { ...Object.fromEntries(fields), message: String(message) } };
}

async function answer(path: string): Promise<void> {
  // Without the port to wait for, a promise that can never settle ends the thread, and the caller hears of that.
  port.unref();
  try {
    port.postMessage(await call(path));
  } catch (error) {
    port.postMessage(failureOf(error));
  }
  port.ref();
}

// eslint-disable-next-line no-restricted-properties -- it ends only this thread, even if the function has left a timer
port.on('message', (path: string | null) => void (path === null ? setImmediate(() => process.exit()) : answer(path)));
