import type { Cancellable } from '../native/io';

/** Awaits a native call, which `signal` cancels; it then rejects with the signal's reason. */
export async function abortable<T>(
  target: Cancellable,
  signal: AbortSignal | undefined,
  start: () => Promise<T>,
): Promise<T> {
  if (!signal) return start();
  signal.throwIfAborted();
  const cancel = (): void => {
    try {
      target.cancel();
    } catch {
      // The handle has been closed already, which also ends the call.
    }
  };
  signal.addEventListener('abort', cancel);
  try {
    return await start();
  } catch (error) {
    throw signal.aborted && (error as Error).name === 'AbortError' ? signal.reason : error;
  } finally {
    signal.removeEventListener('abort', cancel);
  }
}
