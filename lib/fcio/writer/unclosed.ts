// Finishes the writers that are still open when the program ends, whether at its last line, at `process.exit()` or at
// an uncaught error.

/** Writes out what a writer holds. Returns false if records were lost, after saying so on stderr. */
type Finish = () => boolean;

const unclosed = new Map<object, Finish>();
let isListening = false;

function finishAll(): void {
  for (const finish of unclosed.values()) {
    // eslint-disable-next-line no-restricted-properties -- at exit there is no caller left to tell of lost records
    if (!finish() && !process.exitCode) process.exitCode = 1;
  }
}

export function runAtExit(writer: object, finish: Finish): void {
  if (!isListening) process.on('exit', finishAll);
  isListening = true;
  unclosed.set(writer, finish);
}

export function forgetAtExit(writer: object): void {
  unclosed.delete(writer);
}
