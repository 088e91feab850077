import { printable } from './format';
import { checkListener } from './progress';

/** Takes a warning: something that the user should know, but that is no damage. */
export type Warn = (message: string) => void;

/** A process warning of the type `DaqWarning`. */
export function emitWarning(message: string, code?: string): void {
  const warning = Object.assign(new Error(message), { name: 'DaqWarning' }, code && { code });
  // Node holds a warning until the event loop turns. An unread stack would keep the caller's reader in memory so long.
  void warning.stack;
  process.emitWarning(warning);
}

/** Gives each message once, with control characters escaped, to `onWarning` or else to the process's warnings. */
export function warnerOf(onWarning: Warn | undefined): Warn {
  const deliver: Warn = checkListener('onWarning', onWarning) ?? emitWarning;
  const given = new Set<string>();
  return (message) => {
    if (given.has(message)) return;
    given.add(message);
    deliver(printable(message));
  };
}
