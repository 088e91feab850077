// A reader closes its source at the end of the input. An `Origin` knows whether and how it can be opened again.
import { type BigIntStats, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { native } from '../../native';
import type { NativeSource, SourceIdentity, SourceSettings } from '../../native/io';
import type { FCIOOptions } from './options';

export interface Origin {
  /** False if closing the source would lose something that `open` cannot bring back. */
  mayClose(): boolean;
  /** Whether a read could find more than the closed source did. `waits` says that the read would wait for more. */
  mayHaveMore(waits: boolean): boolean;
  open(): NativeSource;
}

export function sourceSettingsOf({ compression, timeout, buffersize, threads }: FCIOOptions): SourceSettings {
  return { compression, timeout, blockBytes: buffersize || undefined, threads };
}

function openSource(peer: string | Uint8Array, settings: SourceSettings): NativeSource {
  const source = new native.Source(peer, settings);
  try {
    source.open();
    return source;
  } catch (error) {
    source.close();
    throw error;
  }
}

function statusOf(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true });
  } catch {
    return undefined;
  }
}

class FileOrigin implements Origin {
  // The working directory may change.
  private readonly path: string;
  private opened: BigIntStats | undefined;

  constructor(
    name: string,
    private readonly scheme: string,
    private readonly settings: SourceSettings,
  ) {
    this.path = resolve(name);
    this.opened = statusOf(this.path);
  }

  // A file that has been deleted or renamed can be reached only through its descriptor.
  mayClose(): boolean {
    return this.statusIfSame() !== undefined;
  }

  mayHaveMore(waits: boolean): boolean {
    const now = this.statusIfSame();
    return now !== undefined && (waits || now.size > (this.opened as BigIntStats).size);
  }

  open(): NativeSource {
    const now = this.statusIfSame();
    if (!now) {
      const message = `${this.path} has been deleted, moved or replaced since it was read to its end`;
      throw Object.assign(new Error(message), { code: 'ENOENT', path: this.path });
    }
    const source = openSource(this.scheme + this.path, this.settings);
    this.opened = now;
    return source;
  }

  private statusIfSame(): BigIntStats | undefined {
    const { opened } = this;
    const now = statusOf(this.path);
    // A new file can get the inode of a deleted one, but then has another time of birth.
    const isSame = now?.dev === opened?.dev && now?.ino === opened?.ino && now?.birthtimeNs === opened?.birthtimeNs;
    return isSame ? now : undefined;
  }
}

/** `peer` is what the source was opened from, if that is known. */
export function originOf(
  { name, isStream, compression }: SourceIdentity,
  peer: string | Uint8Array | undefined,
  options: FCIOOptions,
): Origin {
  const settings = { ...sourceSettingsOf(options), compression: compression === 'none' ? 'none' : 'auto' } as const;
  if (isStream) {
    const open = (): never => {
      throw new TypeError(`${name}: seek needs a plain file or seekable zstd, not a stream`);
    };
    return { mayClose: () => true, mayHaveMore: () => false, open };
  }
  if (peer instanceof Uint8Array) {
    return { mayClose: () => true, mayHaveMore: () => false, open: () => openSource(peer, settings) };
  }
  return new FileOrigin(name, peer?.startsWith('lockedfile://') ? 'lockedfile://' : '', settings);
}
