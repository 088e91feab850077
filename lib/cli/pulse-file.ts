import { readFileSync } from 'node:fs';
import { load, YAMLException } from 'js-yaml';
import { checkPulseOptions, type PulseOptions } from '../fcio/scan/pulse/parameters';
import { UsageError } from './exit';

/** Windows PowerShell's `>` writes UTF-16. The decoder also drops a byte order mark. */
function decode(bytes: Buffer): string {
  if (bytes[0] === 0xfe && bytes[1] === 0xff && bytes.length % 2 === 0) bytes.swap16();
  return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8').decode(bytes);
}

/** Reads the file of `--pulse`. JSON is read as the YAML that it is, which also refuses a key that comes twice. */
export function readPulseFile(path: string): PulseOptions {
  const text = decode(readFileSync(path));
  try {
    if (text.trim() === '') throw new RangeError('the file is empty');
    return checkPulseOptions(load(text) ?? null);
  } catch (error) {
    if (!(error instanceof YAMLException)) throw new UsageError(`${path}: ${(error as Error).message}`);
    const place = error.mark ? `, line ${error.mark.line + 1}` : '';
    throw new UsageError(`${path}${place}: the pulse parameters are not valid JSON or YAML: ${error.reason}`);
  }
}
