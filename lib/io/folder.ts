import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Warn } from '../common/warnings';
import { splitCompressionEnding, statusOf } from './peer';
import { formatOf, identifyFile } from './recognise';
import { parseSegment } from './segments';

/** Whether a file holds raw data. One that is named as raw data counts even if it is damaged, so that this shows. */
function holdsRawData(path: string, unsure: string[]): boolean {
  const [plain] = splitCompressionEnding(path);
  if (/\.(fcio|orca)$/i.test(plain)) return true;
  const isNamedAsRogue = /\.dat$/i.test(plain) || parseSegment(path) !== undefined;
  if (statusOf(path)?.isFile() === false) return false;
  const identity = identifyFile(path);
  const format = identity && formatOf(identity);
  if (format === 'fcio' || format === 'orca' || (isNamedAsRogue && identity?.content !== 'foreign')) return true;
  // Any binary file could be Rogue data, since that has no magic number.
  if (!identity || format === 'rogue' || isNamedAsRogue) unsure.push(path);
  return false;
}

/** The raw data files right in a folder, by name, with run9 before run10. Hidden files are left out. */
export function listFolder(folder: string, warn: Warn): string[] {
  const sortKey = (name: string): string => name.replace(/\d+/g, (digits) => digits.padStart(24, '0'));
  const unsure: string[] = [];
  const paths = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => !entry.name.startsWith('.') && !entry.isDirectory())
    .map(({ name }) => [sortKey(name), join(folder, name)])
    .sort(([a], [b]) => (a < b ? -1 : Number(a > b)))
    .map(([, path]) => path)
    .filter((path) => holdsRawData(path, unsure));
  if (unsure.length > 0) {
    const names =
      unsure.length > 4 ? `${unsure.slice(0, 3).join(', ')} and ${unsure.length - 3} more` : unsure.join(', ');
    warn(`${names}: left out, since neither the name nor the content shows raw data; name a file to have it read`);
  }
  const listed = new Set(paths);
  for (const path of paths) {
    const [plain, ending] = splitCompressionEnding(path);
    if (ending && listed.has(plain)) warn(`${plain} and ${path} are both read, though they may hold the same data`);
  }
  return paths;
}
