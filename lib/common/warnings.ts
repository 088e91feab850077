import { printable } from './format';
import { checkListener } from './progress';

/** Takes a warning: something that the user should know, but that is no damage. */
export type Warn = (message: string) => void;

/** Gives each message once, with control characters escaped, to `onWarning` or else to the process's warnings. */
export function warnerOf(onWarning: Warn | undefined): Warn {
  const deliver: Warn = checkListener('onWarning', onWarning) ?? ((text) => process.emitWarning(text, 'DaqWarning'));
  const given = new Set<string>();
  return (message) => {
    if (given.has(message)) return;
    given.add(message);
    deliver(printable(message));
  };
}
