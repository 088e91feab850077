import { once } from 'node:events';
import { freshLine } from './progress';

const CHUNK_CHARACTERS = 64 * 1024;

/** Writes results to standard output, and waits while its reader is behind. */
export async function print(text: string): Promise<void> {
  // A progress line may stand where the text is about to go.
  if (process.stdout.isTTY) process.stderr.write(freshLine());
  if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}

/** Prints many lines in large pieces. Those that came before an error are printed too. */
export async function printLines(lines: Iterable<string> | AsyncIterable<string>): Promise<void> {
  let chunk = '';
  const flush = (): Promise<void> => {
    const printed = print(chunk);
    chunk = '';
    return printed;
  };
  // Lines from a live peer must not wait for the chunk to fill.
  const timer = setInterval(() => chunk && void flush(), 100);
  try {
    for await (const line of lines) {
      chunk += `${line}\n`;
      if (chunk.length >= CHUNK_CHARACTERS) await flush();
    }
  } finally {
    clearInterval(timer);
    await flush();
  }
}
