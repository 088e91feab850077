import { checkBoolean, checkOptions, checkSignal, checkTimeout, misuse } from '../../common/arguments';
import { DamageLog, type DamageOptions } from '../../common/damage';
import { checkCompression, checkPeer, type Peer } from '../../io/peer';
import { OpenSource } from '../../io/source';
import type { DaqError } from '../../errors';
import type { Compression } from '../../native/io';
import type { ReplaySettings } from '../../native/stream';
import type { Frame } from './frame';
import { Master } from './master';
import { Replay } from './replay';
import { Native } from './slave';

/** How a `StreamReader` reads. */
export interface ReplayOptions extends DamageOptions {
  /** By default it is recognised by content. */
  compression?: Compression;
  /**
   * Milliseconds to wait for a connection or for more data, or -1 for ever. With a timeout, a file is followed as it
   * grows, and ends once it has not grown for that long. A pipe or socket that stays silent fails with `ETIMEDOUT`.
   */
  timeout?: number;
  /** Stops the replay; `closeWait()` then rejects with its reason. */
  signal?: AbortSignal;
}

export const REPLAY_OPTIONS = ['strict', 'recover', 'onDamage', 'compression', 'timeout', 'signal'] as const;

/** A master that replays a file or a live peer, from a native thread. */
export abstract class Reader extends Master {
  #replay: Replay | undefined;
  #damage: DamageLog = new DamageLog({});

  constructor() {
    super(new Native({ kind: 'replay' }));
    this._vertex.hooks.abandon = () => this.close();
    this._vertex.hooks.linked = () => this.#replay?.noteSlave();
  }

  /** The truncated ends and, with `recover`, the lost ranges that were found since `open`. */
  get damage(): readonly DaqError[] {
    return this.#damage.entries;
  }

  /** Stops at once. What a `Fifo` has queued is still delivered, and `closeWait()` waits for that. */
  close(): void {
    this.#replay?.close();
  }

  /**
   * Resolves once the input has ended and every frame has been delivered, through each `Fifo`, and written. Rejects
   * with the first failure: bad data, a failed write, or an exception in a slave.
   */
  async closeWait(): Promise<void> {
    await this.#replay?.wait();
  }

  /** True from `open` until `close()`, or until all is delivered. */
  isOpen(): boolean {
    return this.#replay?.isOpen ?? false;
  }

  /** The same as `isOpen()`. */
  isActive(): boolean {
    return this.isOpen();
  }

  /** The same as `close()`. */
  [Symbol.dispose](): void {
    this.close();
  }

  /** @internal */
  protected play(
    input: unknown,
    options: ReplayOptions,
    fcio?: ReplaySettings['fcio'],
    onContext: (frame: Frame) => void = () => {},
  ): void {
    const { strict = false, recover = false, onDamage } = options;
    if (onDamage !== undefined && typeof onDamage !== 'function') throw misuse('onDamage', 'a function', onDamage);
    const settings = {
      fcio,
      compression: checkCompression(options.compression),
      timeout: checkTimeout(options.timeout) ?? (input instanceof OpenSource ? input.timeout : undefined),
      strict: checkBoolean('strict', strict),
      recover: checkBoolean('recover', recover),
    };
    const signal = checkSignal(options.signal);
    signal?.throwIfAborted();
    const source = input instanceof Uint8Array ? OpenSource.open(input, { compression: settings.compression }) : input;
    const target = source instanceof OpenSource ? source.handle : checkPeer('path', source);
    this.close();
    this._vertex.node.open(target, settings);
    this.#damage = new DamageLog({ strict, onDamage });
    this.#replay = new Replay(this._vertex, this.#damage, onContext, signal);
  }
}

/** Replays the records of a Rogue file as frames, with their channel, flags and error. Empty records are skipped. */
export class StreamReader extends Reader {
  /**
   * Starts a replay, and closes any earlier one. A path that ends in `.1` goes on to `.2` and further. A file that
   * cannot be opened throws here; every later failure rejects `closeWait()`.
   */
  open(path: Peer | Uint8Array, options?: ReplayOptions): void;
  /** @internal */
  open(path: Peer | Uint8Array | OpenSource, options?: ReplayOptions): void; // eslint-disable-line @typescript-eslint/unified-signatures -- only one is public
  open(path: Peer | Uint8Array | OpenSource, options: ReplayOptions = {}): void {
    this.play(path, checkOptions(options, REPLAY_OPTIONS));
  }
}
