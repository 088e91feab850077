// The viewer's server side for Rogue. A file's records are counted by channel (channels.ts), and fetched when the page
// asks for them (record-file.ts). The frames of a live stream or of a replay (replay.ts) go to a slave that keeps the
// latest few (tap.ts). payload.ts and config.ts prepare a record and the config for the page.
import { statSync } from 'node:fs';
import type { OpenSource } from '../../io/source';
import { FileReader, StreamReader } from '../../rogue';
import { ConfigChannels } from '../../rogue/config/channels';
import type { Pass, Viewer } from '../pass';
import type { ConfigTree, RecordReply, RogueState } from '../protocol';
import { type Query, Refusal, type Routes } from '../query';
import { Channels } from './channels';
import { findConfigChannel, treeOf } from './config';
import type { PayloadRequest } from './payload';
import { RecordFile } from './record-file';
import { Replay } from './replay';
import { Tap } from './tap';

function payloadRequestOf(query: Query, { options }: Pass): PayloadRequest {
  return { fromByte: query.count('from') ?? 0, layout: options.layout };
}

/** Rogue's frames from a pipe or a socket. */
export class RoguePeerViewer implements Viewer {
  readonly routes: Routes = {
    'GET record': (query) =>
      this.tap.show(query.position(), query.count('channel'), payloadRequestOf(query, this.pass)),
    'GET config': () => this.tap.currentConfig(),
  };

  private readonly tap: Tap;

  constructor(
    private readonly source: OpenSource,
    private readonly pass: Pass,
  ) {
    this.tap = new Tap(new ConfigChannels(source.identity.name, pass.options.configChannel, pass.onDamage));
  }

  async read(): Promise<void> {
    const reader = new StreamReader();
    reader.pipe(this.tap);
    reader.open(this.source, { signal: this.pass.signal, onDamage: this.pass.onDamage });
    this.pass.begin();
    await reader.closeWait();
  }

  state(): RogueState {
    const { count, bytes, channels, configs } = this.tap;
    const [configChan] = configs.channels;
    return { ...this.pass.progress, format: 'Rogue', files: 0, count, bytes, channels: channels.tallies(), configChan };
  }

  close(): void {}
}

/** A Rogue file, with the later segments of its run. One reader counts all records while a second fetches some. */
export class RogueFileViewer implements Viewer {
  readonly routes: Routes = {
    'GET record': (query) => this.record(query),
    'GET config': (): ConfigTree => treeOf(this.reader?.configDict ?? {}),
    'POST replay': (query) => this.startReplay(query.count('rate') ?? 0),
    'DELETE replay': () => (this.replay?.stop(), {}),
  };

  private readonly channels: Channels = new Channels();
  private configChan: number | undefined;
  private firstEmpty: number | undefined;
  private reader: FileReader | undefined;
  private file: RecordFile | undefined;
  private replay: Replay | undefined;

  constructor(
    private readonly source: OpenSource,
    private readonly paths: string[],
    private readonly pass: Pass,
  ) {
    const { progress } = pass;
    if (progress.totalBytes !== undefined && this.paths.length > 1) {
      progress.totalBytes = this.paths.reduce((sum, path) => sum + statSync(path).size, 0);
    }
  }

  async read(): Promise<void> {
    const { pass, paths, channels, source } = this;
    const { progress, signal, onDamage } = pass;
    const named = pass.options.configChannel;
    if (named !== 'none') this.configChan = named ?? (await findConfigChannel(paths[0], signal));
    const options = { configChan: this.configChan, recover: pass.options.recover, signal, reuse: true };
    // A seek starts over in most compressed files, and where recovery has to learn from the records before.
    const seeksQuickly = !options.recover && source.canSeek();
    this.file = new RecordFile(new FileReader(paths, { ...options, onDamage: () => undefined }), seeksQuickly);
    const reader = (this.reader = new FileReader(paths, { ...options, onDamage, timeout: source.timeout }));
    if (progress.access === 'growing') pass.begin();
    for await (const [{ channel, size, error }] of reader.records()) {
      if (progress.count === 0) pass.begin();
      if (size === 0) this.firstEmpty ??= progress.count;
      channels.add(progress.count++, channel, size, error);
      progress.bytes += 8 + size;
      if (pass.rest) await pass.rest;
    }
  }

  state(): RogueState {
    const { configChan, paths, channels, firstEmpty, replay } = this;
    const own = { files: paths.length, channels: channels.tallies(), configChan, firstEmpty, replay: replay?.state() };
    return { ...this.pass.progress, format: 'Rogue', ...own };
  }

  close(): void {
    this.replay?.stop();
    this.file?.close();
    this.reader?.close();
  }

  private record(query: Query): RecordReply | Promise<RecordReply> {
    const [position, channel, request] = [query.position(), query.count('channel'), payloadRequestOf(query, this.pass)];
    if (this.replay && query.text('replay')) return this.replay.tap.show(position, channel, request);
    const marks = channel === undefined ? undefined : this.channels.marksOf(channel);
    if (!this.file || (channel !== undefined && !marks)) throw new Refusal(404, 'No such record has been found');
    const n = position === 'latest' ? Math.max(0, this.pass.progress.count - 1) : position;
    return this.file.at(n, marks && { channel: channel as number, marks }, request, query.signal);
  }

  private startReplay(perSecond: number): object {
    this.replay?.stop();
    this.replay = new Replay(this.paths[0], this.configChan, perSecond);
    return {};
  }
}
