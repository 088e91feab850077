import { readdirSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import type { OpenSource } from '../../io/source';
import { FileReader } from '../../rogue/file/file-reader';
import type { Findings } from './findings';

const SEGMENT = /^(.*)\.([1-9]\d{0,8})(\.gz|\.zst)?$/s;

/** Looks for holes among the numbered files beside `path`, once for each run. */
function checkSegments({ path }: Findings, runs: Set<string>): string[] {
  const [, run] = SEGMENT.exec(resolve(path)) ?? [];
  if (run === undefined || runs.has(run)) return [];
  runs.add(run);
  const numbers = readdirSync(dirname(run))
    .map((name) => SEGMENT.exec(name))
    .flatMap((match) => (match?.[1] === basename(run) ? [Number(match[2])] : []))
    .sort((a, b) => a - b);
  return numbers.flatMap((number, i) => {
    const first = (numbers[i - 1] ?? 0) + 1;
    if (first >= number) return [];
    const name = `${basename(run)}.${first}`;
    return first === number - 1
      ? `the segment ${name} is missing`
      : `the segments ${name} to .${number - 1} are missing`;
  });
}

export function checkRogue(source: OpenSource, findings: Findings, runs: Set<string>): void {
  if (!source.identity.isStream) {
    for (const message of checkSegments(findings, runs)) findings.warn('missing_segment', undefined, () => message);
  }
  const { timeout } = source;
  const reader = new FileReader(source, { recover: true, timeout, onDamage: (error) => findings.damage.push(error) });
  try {
    for (const [{ error, channel, offset }] of reader.records()) {
      findings.records++;
      if (error !== 0) findings.warn('errored_frame', offset, () => `a frame on channel ${channel} has error ${error}`);
    }
  } finally {
    reader.close();
  }
}
