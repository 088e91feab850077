import type { OpenSource } from '../io/source';
import { FcioViewer } from './fcio/viewer';
import { Pass, type Viewer, type ViewOptions } from './pass';
import type { Access } from './protocol';
import type { Routes } from './query';
import { RogueFileViewer, RoguePeerViewer } from './rogue/viewer';

export interface Origin {
  /** As the user wrote it. */
  name: string;
  /** What to open again for a second reader. */
  peer: string;
  access: Access;
  open(signal: AbortSignal): Promise<{ source: OpenSource; format: 'fcio' | 'orca' | 'rogue' }>;
}

/** One of the sources on the command line, whose format is known once its first bytes have come. */
export class ViewedSource {
  private readonly pass: Pass;
  private viewer: Viewer | undefined;

  constructor(
    private readonly origin: Origin,
    options: ViewOptions,
  ) {
    this.pass = new Pass(origin.peer, origin.access, options);
  }

  get name(): string {
    return this.origin.name;
  }

  /** Starts to read. A file that gives not even one record rejects; any other failure is for the page to show. */
  async start(): Promise<void> {
    const { pass } = this;
    const reading = this.read();
    if (pass.progress.access === 'file') await Promise.race([pass.begun, reading]);
    reading.catch((error: Error) => pass.fail(error));
  }

  route(name: string): Routes[string] | undefined {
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
    const { pass } = this;
    const { progress } = pass;
    const { source, format } = await this.origin.open(pass.signal);
    try {
      progress.compression = source.identity.compression;
      if (progress.access === 'file') progress.totalBytes = source.identity.size;
      const RogueViewer = progress.access === 'peer' ? RoguePeerViewer : RogueFileViewer;
      this.viewer = format === 'rogue' ? new RogueViewer(source, pass) : new FcioViewer(source, pass);
      await this.viewer.read();
      progress.phase = 'done';
    } finally {
      source.close();
    }
  }
}
