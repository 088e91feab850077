// Reads histograms that were saved as JSON.
import { statSync } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { UsageError } from '../../common/arguments';
import { DaqError } from '../../errors';
import { fileIdOf } from '../../io/peer';
import { Histogram } from './result';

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

/** The files behind the names, where a folder stands for the .json files in it. */
export async function listSaved(names: readonly string[]): Promise<string[]> {
  const paths: string[] = [];
  for (const name of names) {
    const isFolder = name !== '-' && statSync(name, { throwIfNoEntry: false })?.isDirectory();
    const inside = isFolder ? (await readdir(name)).filter((file) => /^[^.].*\.json$/i.test(file)).sort() : undefined;
    if (inside?.length === 0) throw new Error(`${name} holds no .json file`);
    paths.push(...(inside?.map((file) => join(name, file)) ?? [name]));
  }
  const seen = new Set<string>();
  for (const path of paths) {
    const id = fileIdOf(path) ?? path;
    if (seen.has(id)) throw new UsageError(`${path} is named twice, and would be counted twice`);
    seen.add(id);
  }
  return paths;
}

/** Adds up one file at a time, so that thousands need little memory. `onDamage` hears of each that lost data. */
export async function mergeSaved(
  paths: readonly string[],
  signal: AbortSignal,
  onDamage: (error: DaqError) => void,
): Promise<Histogram> {
  let sum: Histogram | undefined;
  for (const path of paths) {
    signal.throwIfAborted();
    try {
      const part = await readHistogram(path);
      sum = Histogram.merge(sum ? [sum, part] : [part]);
      const loss = `this histogram lacks ${part.lost_bytes} bytes of its inputs, which were truncated or damaged`;
      if (part.lost_bytes > 0) onDamage(new DaqError('ERR_DAQ_TRUNCATED', path, 0, loss, part.lost_bytes));
    } catch (cause) {
      throw new Error(`${path}: ${(cause as Error).message}`, { cause });
    }
  }
  return sum as Histogram;
}
