import { constants } from 'node:os';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/**
 * Runs work that Ctrl-C, or a scheduler's SIGTERM, aborts, so that it can tidy up. The exit code is then the shell's
 * for that signal. A second signal ends the process at once.
 */
export async function interruptible(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
  const controller = new AbortController();
  let exitCode = 0;
  const stop = (name: (typeof SIGNALS)[number]): void => {
    if (exitCode) process.exit(exitCode);
    exitCode = 128 + constants.signals[name];
    controller.abort();
  };
  for (const name of SIGNALS) process.on(name, stop);
  try {
    await work(controller.signal);
  } catch (error) {
    if (error !== controller.signal.reason) throw error;
  } finally {
    for (const name of SIGNALS) process.off(name, stop);
  }
  if (exitCode) process.exitCode = exitCode;
}
