import { statSync } from 'node:fs';
import type { Warn } from '../common/warnings';
import { listRuns } from '../io/inputs';
import { pathOf } from '../io/peer';
import { parseSegment } from '../io/segments';
import { openInput } from '../tasks/open-input';
import { FcioViewer } from './fcio/viewer';
import { Pass, type Viewer, type ViewOptions } from './pass';
import type { Access } from './protocol';
import type { Routes } from './query';
import { RogueFileViewer, RoguePeerViewer } from './rogue/viewer';

/** The peer strings of each source. A split run's first segment stands for the whole run, and a folder for its runs. */
export function listSources(
  names: readonly string[],
  wantsWholeRuns: boolean | undefined,
  onWarning: Warn,
): string[][] {
  const runs = names.flatMap((name) => {
    const segments = wantsWholeRuns || (parseSegment(name)?.number ?? 1) === 1;
    return listRuns(name, { segments, onWarning }) as string[][];
  });
  return [...new Map(runs.map((run) => [run.join('\0'), run])).values()];
}

function accessTo(peer: string, follow: boolean | undefined): Access {
  const path = pathOf(peer);
  return path === undefined || !statSync(path).isFile() ? 'peer' : follow ? 'growing' : 'file';
}

/** One of the sources on the command line, whose format is known once its first bytes have come. */
export class ViewedSource {
  private readonly pass: Pass;
  private viewer: Viewer | undefined;
  private reading: Promise<void> | undefined;

  constructor(
    private readonly peers: string[],
    options: ViewOptions,
  ) {
    this.pass = new Pass(peers[0], accessTo(peers[0], options.follow), options);
  }

  get name(): string {
    return this.peers[0];
  }

  get isLive(): boolean {
    return this.pass.progress.access !== 'file';
  }

  /** Starts to read. A file that gives not even one record rejects; any other failure is for the page to show. */
  async start(): Promise<void> {
    const { pass } = this;
    const reading = (this.reading ??= this.read());
    if (!this.isLive) await Promise.race([pass.begun, reading]);
    reading.catch((error: Error) => pass.fail(error));
  }

  /** A source that was not started starts at its first request. */
  route(name: string): Routes[string] | undefined {
    if (!this.reading) this.start().catch((error: Error) => this.pass.fail(error));
    if (name === 'GET state') return () => this.viewer?.state() ?? this.pass.progress;
    return this.viewer?.routes[name];
  }

  giveWay(): void {
    this.pass.giveWay();
  }

  close(): void {
    this.pass.stop();
    this.viewer?.close();
  }

  private async read(): Promise<void> {
    const { pass, peers } = this;
    const { progress, options } = pass;
    const { source, format } = await openInput(pass.peer, { ...options, follow: this.isLive }, pass.signal);
    try {
      progress.compression = source.identity.compression;
      if (!this.isLive) progress.totalBytes = source.identity.size;
      if (format !== 'rogue') this.viewer = new FcioViewer(source, pass);
      else if (progress.access === 'peer') this.viewer = new RoguePeerViewer(source, pass);
      else this.viewer = new RogueFileViewer(source, peers, pass);
      await this.viewer.read();
      progress.phase = 'done';
    } finally {
      source.close();
    }
  }
}
