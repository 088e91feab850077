import { UsageError } from '../common/arguments';
import { freshLine } from './progress';
import { printable } from './text';

export const Exit = { ok: 0, failure: 1, usage: 2, dataLost: 3, interrupted: 130 } as const;

export { UsageError };

/** Prints a diagnostic. */
export function tell(message: string): void {
  process.stderr.write(`${freshLine()}daqio: ${printable(message)}\n`);
}

/** The `onWarning` of commands. */
export function reportWarning(message: string): void {
  tell(`warning: ${message}`);
}

/** The `onDamage` of commands: says what was lost, and makes the command exit with 3 unless it fails. */
export function reportDamage(error: { message: string; code: string }): void {
  tell(`warning: ${error.message} (${error.code})`);
  if (!process.exitCode) process.exitCode = Exit.dataLost;
}

/** Says why a command, or one of its files, failed, and sets the exit code. DAQIO_DEBUG adds the stack. */
export function reportFailure(error: unknown): void {
  // An error from another thread comes as plain data.
  const { message = String(error), code = '', isUsage = error instanceof UsageError } = Object(error);
  tell(String(code).startsWith('ERR_DAQ_') ? `${message} (${code})` : message);
  if (process.env.DAQIO_DEBUG) console.error(error);
  process.exitCode = isUsage ? Exit.usage : Exit.failure;
}
