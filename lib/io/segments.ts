// Rogue splits a long run into segments: run.dat.1, run.dat.2 and so on. Each may have been compressed afterwards.
import { readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { splitCompressionEnding } from './peer';
import { formatOf, identifyFile } from './recognise';

/** The parts of a name such as `data/run.dat.2.gz`. */
export interface Segment {
  path: string;
  /** The path without the number, `data/run.dat`. */
  stem: string;
  number: number;
  /** Of the compression, or empty. */
  ending: string;
}

/** Goes by the name alone. */
export function parseSegment(path: string): Segment | undefined {
  const [plain, ending] = splitCompressionEnding(path);
  const match = /^(.*[^/])\.([1-9]\d{0,5})$/s.exec(plain);
  return match ? { path, stem: match[1], number: Number(match[2]), ending } : undefined;
}

/** Finds the segments of runs on the disk, and reads each folder only once. */
export class SegmentFinder {
  /** The numbered names in each folder, by their stems. */
  private readonly folders: Map<string, Map<string, Segment[]>> = new Map();
  private readonly runs: Map<string, Segment[]> = new Map();

  /** All segments of the run that `path` is a segment of, in order. Other files, numbered FCIO files too, have none. */
  runOf(path: string): Segment[] | undefined {
    const own = parseSegment(path);
    if (!own) return undefined;
    const key = `${resolve(own.stem)}/${own.ending}`;
    const run = this.runs.get(key) ?? this.findRun(own);
    this.runs.set(key, run);
    return run.some(({ number }) => number === own.number) ? run : undefined;
  }

  /** The files whose names are `stem`, a number and perhaps a compression's ending, in the order of the numbers. */
  numbered(stem: string): Segment[] {
    const folder = stem.slice(0, stem.lastIndexOf('/') + 1);
    const byStem = this.folders.get(folder) ?? this.readFolder(folder);
    this.folders.set(folder, byStem);
    return byStem.get(stem) ?? [];
  }

  private findRun(own: Segment): Segment[] {
    const identity = identifyFile(own.path);
    if (!identity || (!identity.isEmpty && formatOf(identity) !== 'rogue')) return [];
    const all = this.numbered(own.stem);
    // A run may be compressed in part. But files with a first segment of their own may be another run.
    const starts = all.filter(({ number }) => number === 1).map(({ ending }) => ending);
    const otherRuns = starts.includes(own.ending) ? starts : [];
    const byNumber = new Map<number, Segment>();
    for (const segment of all) {
      const standsIn = !byNumber.has(segment.number) && !otherRuns.includes(segment.ending);
      if (segment.ending === own.ending || standsIn) byNumber.set(segment.number, segment);
    }
    return [...byNumber.values()];
  }

  private readFolder(folder: string): Map<string, Segment[]> {
    const byStem = new Map<string, Segment[]>();
    let names: string[] = [];
    try {
      names = readdirSync(folder || '.').sort();
    } catch {
      // A folder may let its files be read, and yet not be listed.
    }
    const segments = names.flatMap((name) => parseSegment(folder + name) ?? []).sort((a, b) => a.number - b.number);
    for (const segment of segments) {
      if (!byStem.get(segment.stem)?.push(segment)) byStem.set(segment.stem, [segment]);
    }
    return byStem;
  }
}

/** Names the segments with these ascending numbers, such as `run.dat.2 to .4, .7`. */
export function nameSegments(stem: string, numbers: readonly number[]): string {
  const starts = numbers.filter((number, i) => numbers[i - 1] !== number - 1);
  const ends = numbers.filter((number, i) => numbers[i + 1] !== number + 1);
  const spans = starts.map((start, i) => (start === ends[i] ? `.${start}` : `.${start} to .${ends[i]}`));
  return stem + (spans.length > 8 ? [...spans.slice(0, 7), 'and more'] : spans).join(', ');
}

/** Says which segments are missing before the run's last one, if any are. */
export function describeHoles(run: readonly Segment[]): string | undefined {
  const present = new Set(run.map(({ number }) => number));
  const last = run[run.length - 1];
  const missing = Array.from({ length: last.number }, (_, i) => i + 1).filter((number) => !present.has(number));
  if (missing.length === 0) return undefined;
  const names = nameSegments(last.stem, missing);
  return missing.length === 1 ? `the segment ${names} is missing` : `the segments ${names} are missing`;
}
