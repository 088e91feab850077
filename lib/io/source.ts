import { native } from '../native';
import type { NativeSource, SourceIdentity, SourceSettings } from '../native/io';
import { abortable } from '../common/abort';

/**
 * A peer that is open and whose first bytes have been looked at. A pipe or a socket can be opened only once, so
 * commands open one of these to learn the format, and hand it to that format's reader in place of a path.
 */
export class OpenSource {
  private constructor(
    readonly handle: NativeSource,
    readonly identity: SourceIdentity,
    readonly timeout: number | undefined,
  ) {}

  static open(peer: string | Uint8Array, settings: SourceSettings = {}): OpenSource {
    const handle = new native.Source(peer, settings);
    try {
      handle.open();
      return new OpenSource(handle, handle.identify(), settings.timeout);
    } catch (error) {
      handle.close();
      throw error;
    }
  }

  static async openAsync(
    peer: string | Uint8Array,
    settings: SourceSettings = {},
    signal?: AbortSignal,
  ): Promise<OpenSource> {
    const handle = new native.Source(peer, settings);
    try {
      await abortable(handle, signal, () => handle.openAsync());
      return new OpenSource(handle, await abortable(handle, signal, () => handle.identifyAsync()), settings.timeout);
    } catch (error) {
      handle.close();
      throw error;
    }
  }

  /** Whether it is a plain file that is not followed. A read then costs less than handing it to another thread. */
  get isPrompt(): boolean {
    return this.identity.size !== undefined && this.timeout === undefined;
  }

  /** True for a plain file, memory, or a zstd file of small frames. Call this before the source is given to a reader. */
  canSeek(): boolean {
    return this.handle.canSeek();
  }

  /** Does nothing once a reader has taken the source over. */
  close(): void {
    this.handle.close();
  }
}
