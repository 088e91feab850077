// This folder stands between the names that users give and the addon's bytes, and knows no record format.
// peer.ts reads a name. This file turns names into the inputs of a task, with segments.ts and folder.ts. source.ts opens
// an input, and recognise.ts tells its format. output.ts opens an output, and pending-file.ts keeps it hidden until it
// is whole.
import { statSync } from 'node:fs';
import { isAnyArrayBuffer } from 'node:util/types';
import { checkBoolean, misuse } from '../common/arguments';
import { bytesOf } from '../common/buffers';
import { type Warn, warnerOf } from '../common/warnings';
import { listFolder } from './folder';
import { checkPeer, fileIdOf, pathOf, statusOf } from './peer';
import { describeHoles, nameSegments, parseSegment, type Segment, SegmentFinder } from './segments';
import { OpenSource } from './source';

/** A checked peer string, memory that holds the data, or a source that is open already. */
export type RunInput = string | Uint8Array | OpenSource;

/** How a task finds its inputs. */
export interface InputListOptions {
  /** Reads all segments of a split Rogue run, such as `run.dat.1` and `run.dat.2`, where any one of them is named. */
  segments?: boolean;
  /** Called once for each surprise that is no damage, such as a missing segment, in place of the process warning. */
  onWarning?: (message: string) => void;
}

function checkInput(name: string, input: unknown): RunInput {
  if (isAnyArrayBuffer(input)) return new Uint8Array(input);
  if (ArrayBuffer.isView(input)) return input instanceof Uint8Array ? input : bytesOf(input);
  return input instanceof OpenSource ? input : checkPeer(name, input);
}

/** The peer string of an input, unless it is memory. */
export function peerOf(input: RunInput): string | undefined {
  return input instanceof OpenSource ? input.identity.name : typeof input === 'string' ? input : undefined;
}

/** Whether the input can be read only once: a pipe, a socket, a device, or a source that is open already. */
export function isReadOnce(input: RunInput): boolean {
  if (typeof input !== 'string') return input instanceof OpenSource;
  return pathOf(input) === undefined || statusOf(input)?.isFile() === false;
}

/** Builds the list of runs, one named input at a time. */
class RunList {
  readonly runs: RunInput[][] = [];
  private readonly emptyFolders: string[] = [];
  private readonly finder: SegmentFinder = new SegmentFinder();
  /** By the file id of a split run's first segment. `places` tells where in `runs` its named segments stand. */
  private readonly splitRuns: Map<string, { all: Segment[]; isWhole: boolean; places: number[] }> = new Map();

  constructor(private readonly warn: Warn) {}

  add(input: RunInput, wantsWholeRun: boolean): void {
    const path = typeof input === 'string' ? pathOf(input) : undefined;
    if (path === undefined) return void this.runs.push([input]);
    const status = statusOf(path);
    if (status?.isDirectory()) return this.addFolder(path);
    // The name of a run, without a number, stands for its segments.
    const first = status || !wantsWholeRun ? path : (this.finder.numbered(path).at(0)?.path ?? path);
    const all = this.finder.runOf(first);
    if (!all) return void this.runs.push([input]);
    const id = fileIdOf(all[0].path) ?? all[0].path;
    const split = this.splitRuns.get(id) ?? { all, isWhole: false, places: [] };
    this.splitRuns.set(id, split);
    if (!wantsWholeRun) split.places.push(this.runs.push([input]) - 1);
    else if (!split.isWhole) this.runs.push(all.map((segment) => segment.path));
    split.isWhole ||= wantsWholeRun;
  }

  private addFolder(path: string): void {
    const files = listFolder(path, this.warn);
    if (files.length === 0) this.emptyFolders.push(path);
    for (const file of files) this.add(file, true);
  }

  /** A folder with no raw data is an error only if nothing else is left to read. */
  judgeEmptyFolders(): void {
    for (const path of this.emptyFolders) {
      const message = `the folder ${path} has no FCIO, ORCA or Rogue files; subfolders are not searched`;
      if (this.runs.length === 0) throw Object.assign(new Error(message), { code: 'EISDIR', path });
      this.warn(message);
    }
  }

  /** Puts the named segments of each run into the run's order, and warns of those that will not be read. */
  settleSegments(): void {
    const numberOf = ([peer]: RunInput[]): number => parseSegment(peer as string)?.number ?? 0;
    for (const { all, isWhole, places } of this.splitRuns.values()) {
      const named = places.map((place) => this.runs[place]).sort((a, b) => numberOf(a) - numberOf(b));
      places.forEach((place, i) => (this.runs[place] = named[i]));
      const read = new Set(named.map(numberOf));
      const unread = isWhole ? [] : all.map(({ number }) => number).filter((number) => !read.has(number));
      const holes = describeHoles(all);
      if (holes) this.warn(holes);
      if (unread.length === 0) continue;
      const names = nameSegments(all[0].stem, unread);
      this.warn(
        `only part of a split run is read, without ${names}; add --segments, or segments: true, to read it all`,
      );
    }
  }

  warnOfRepeats(): void {
    const names = new Map<string, string>();
    for (const peer of this.runs.flat().map(peerOf)) {
      const id = peer && fileIdOf(peer);
      if (!id) continue;
      const earlier = names.get(id);
      if (earlier === undefined) names.set(id, peer);
      else this.warn(`${peer} is ${earlier === peer ? 'named' : `the same file as ${earlier}, so it is read`} twice`);
    }
  }
}

/**
 * The inputs that a task reads, in order. Each inner list is one input, or all segments of a split run that was asked
 * for as a whole: with `segments`, or through its folder. A name that does not exist stays in the list.
 */
export function listRuns(sources: unknown, options: InputListOptions = {}): RunInput[][] {
  const segments = checkBoolean('segments', options.segments ?? false);
  const inputs = Array.isArray(sources)
    ? Array.from(sources, (source, i) => checkInput(`sources[${i}]`, source))
    : [checkInput('sources', sources)];
  if (inputs.length === 0) throw misuse('sources', 'at least one input', sources, RangeError);
  const list = new RunList(warnerOf(options.onWarning));
  for (const input of inputs) list.add(input, segments);
  list.judgeEmptyFolders();
  list.settleSegments();
  list.warnOfRepeats();
  return list.runs;
}

/** Throws `ENOENT` for a mistyped name, before hours go into the files in front of it. */
export function requireInputs(inputs: readonly RunInput[]): void {
  for (const input of inputs) {
    const path = typeof input === 'string' ? pathOf(input) : undefined;
    if (path !== undefined) statSync(path);
  }
}
