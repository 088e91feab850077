import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { Histogram } from '../../tasks/histogram';
import { tell, UsageError, Exit } from '../exit';
import { formatBytes } from '../text';

/** PowerShell's `>` writes UTF-16, and some editors add a byte-order mark. */
function decode(bytes: Buffer): string {
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)];
  return new TextDecoder(encoding).decode(bytes);
}

async function readHistogram(path: string): Promise<Histogram> {
  const bytes = await (path === '-' ? buffer(process.stdin) : readFile(path));
  try {
    return Histogram.fromJSON(JSON.parse(decode(bytes)));
  } catch (cause) {
    const detail = cause instanceof SyntaxError ? 'it is not whole JSON' : (cause as Error).message;
    throw new Error(`this is not a result of "daqio hist -o NAME.json": ${detail}`, { cause });
  }
}

/** One file at a time, so that thousands need little memory. */
export async function mergeSaved(paths: readonly string[], signal: AbortSignal): Promise<Histogram> {
  const repeated = paths.find((path, i) => paths.indexOf(path) < i);
  if (repeated) throw new UsageError(`${repeated} is named twice, and would be counted twice`);
  let sum: Histogram | undefined;
  for (const path of paths) {
    signal.throwIfAborted();
    try {
      const part = await readHistogram(path);
      sum = Histogram.merge(sum ? [sum, part] : [part]);
      if (part.lost_bytes === 0) continue;
      tell(`warning: ${path} was counted from input that had lost ${formatBytes(part.lost_bytes)}`);
      process.exitCode ||= Exit.dataLost;
    } catch (cause) {
      throw new Error(`${path}: ${(cause as Error).message}`, { cause });
    }
  }
  return sum as Histogram;
}
