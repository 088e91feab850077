import { DaqError } from '../errors';
import { printable } from './format';
import { emitWarning } from './warnings';

/** How a reader treats a truncated end and damage. */
export interface DamageOptions {
  /** Throw `ERR_DAQ_TRUNCATED` at a truncated end, rather than end after the last whole record. */
  strict?: boolean;
  /** Go on at the next valid record after damage, and list each lost range in `damage`. */
  recover?: boolean;
  /** Called for each entry of `damage`, in place of the process warning. */
  onDamage?: (error: DaqError) => void;
}

/**
 * A reader's `damage` list. So that no loss is silent, the first entry for each file raises a warning, unless the user
 * has given `onDamage`.
 */
export class DamageLog {
  readonly entries: DaqError[] = [];

  constructor(
    private readonly options: DamageOptions,
    private readonly onEntry?: (error: DaqError) => void,
  ) {}

  report(error: DaqError): void {
    if (this.options.strict && error.code === 'ERR_DAQ_TRUNCATED') throw error;
    const last = this.entries.at(-1);
    // A reader that is asked again at a truncated end finds the same end.
    if (last?.path === error.path && last.offset === error.offset && last.code === error.code) return;
    this.entries.push(error);
    this.onEntry?.(error);
    if (this.options.onDamage) this.options.onDamage(error);
    else if (last?.path !== error.path) emitWarning(printable(error.message), error.code);
  }
}

/** For a reader that is closed while it holds the start of a record. */
export function unfinishedRecord(path: string, offset: number, heldBytes: number): DaqError {
  const cause = `the rest of a record did not come before the timeout; ${heldBytes} bytes left unread`;
  return new DaqError('ERR_DAQ_TRUNCATED', path, offset, cause, heldBytes);
}

export function lostBytesOf(damage: readonly { lost_bytes: number }[]): number {
  return damage.reduce((sum, error) => sum + error.lost_bytes, 0);
}
