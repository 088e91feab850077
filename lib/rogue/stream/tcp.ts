// Rogue's TCP bridge: ZeroMQ messages of four parts, which are the flags, the channel, the error and the payload.
import { isMainThread } from 'node:worker_threads';
import type { Pull, Push } from 'zeromq';
import { checkBoolean, checkInteger, checkOptions, checkString, checkTimeout } from '../../common/arguments';
import { closeSocket, forgetAtExit, loadZeromq, rememberAtExit, type Sender } from './tcp-sockets';
import { Flow } from './flow';
import { Frame, MAX_FRAME_BYTES } from './frame';
import { logFailure, Logging } from './logging';
import { Stage } from './master';

/** The options of `TcpServer` and `TcpClient`. */
export interface TcpOptions {
  /** Milliseconds that frames still have, after `close()`, to reach a slow peer: 30,000 by default, or -1 for ever. */
  linger?: number;
  /**
   * Sends empty frames too. By default they are left out with a warning, because Rogue's own bridge loses the frame
   * that follows an empty one. Set it only when the peer is daqio.
   */
  sendEmpty?: boolean;
}

// ZeroMQ's own 1,000 would be gigabytes of camera images.
const QUEUED_FRAMES = 128;

function frameOf(parts: Buffer[]): Frame | undefined {
  const [flags, channel, error, payload] = parts;
  if (parts.length !== 4 || flags.length !== 2 || channel.length !== 1 || error.length !== 1) return undefined;
  return Frame.from(payload, { flags: flags.readUInt16LE(), channel: channel[0], error: error[0] });
}

/* eslint-disable @typescript-eslint/no-unsafe-declaration-merging -- it only narrows an inherited method's result */
export interface TcpBridge {
  /** Sends `frame` to the peer. It waits until a peer is connected, and while that peer is too slow. */
  acceptFrame(frame: Frame): Promise<void>;
}

/** One end of a bridge: frames that it accepts go to the peer, and the peer's go to its slaves. */
export abstract class TcpBridge extends Stage {
  readonly #push: Push;
  readonly #pull: Pull;
  readonly #log: Logging;
  readonly #name: string;
  readonly #sender: Sender;
  readonly #linger: number;
  readonly #sendsEmpty: boolean;
  readonly #warnedOf = new Set<string>();
  #isReceiving = false;
  #hasSent = false;
  #closed: Promise<void> | undefined;

  /** @internal */
  protected constructor(role: 'Server' | 'Client', addr: string, port: number, options: TcpOptions) {
    super();
    const ipv6 = checkString('addr', addr).includes(':');
    const host = ipv6 && !addr.startsWith('[') ? `[${addr}]` : addr;
    checkInteger('port', port, 1, 65534);
    checkOptions(options, ['linger', 'sendEmpty']);
    const linger = (this.#linger = checkTimeout(options.linger) ?? 30_000);
    this.#sendsEmpty = checkBoolean('sendEmpty', options.sendEmpty ?? false);
    const zeromq = loadZeromq();
    this.#name = `${host}:${port}`;
    this.#sender = { name: this.#name };
    this.#log = new Logging(`pyrogue.stream.TcpCore.${addr}.${role}.${port}`);
    this.#push = new zeromq.Push({ immediate: true, linger, ipv6, sendHighWaterMark: QUEUED_FRAMES });
    this.#pull = new zeromq.Pull({
      linger: 0,
      ipv6,
      receiveHighWaterMark: QUEUED_FRAMES,
      maxMessageSize: MAX_FRAME_BYTES,
    });
    const sockets = role === 'Server' ? [this.#pull, this.#push] : [this.#push, this.#pull];
    sockets.forEach((socket, i) => {
      const address = `tcp://${host}:${port + i}`;
      try {
        socket[role === 'Server' ? 'bindSync' : 'connect'](address);
      } catch (error) {
        void this.close();
        throw Object.assign(error as Error, {
          message: `Tcp${role} could not use ${address}: ${(error as Error).message}`,
        });
      }
    });
    if (!isMainThread) {
      this.#warnOnce(
        'worker',
        'runs in a worker: await its close() before the worker is terminated, or zeromq aborts the process',
      );
    }
    this._vertex.forwards = false;
    this._vertex.hooks.linked = () => void this.#receive();
  }

  /** @internal */
  override async _builtInAccept(frame: Frame): Promise<void> {
    if (frame.getPayload() === 0 && !this.#sendsEmpty) {
      return this.#warnOnce(
        'empty',
        'left out an empty frame, because Rogue would lose the next one (see the option sendEmpty)',
      );
    }
    if (!this.#push.closed) rememberAtExit(this.#sender);
    this.#hasSent = true;
    // ZeroMQ reads the bytes later, when the sender may have used its frame again.
    const [meta, payload] = [Buffer.alloc(4), Buffer.from(frame.bytes)];
    meta.writeInt32LE(frame.meta);
    try {
      await this.#push.send([meta.subarray(0, 2), meta.subarray(3), meta.subarray(2, 3), payload]);
    } catch (cause) {
      if (!this.#push.closed) throw cause;
      throw new Error(`the bridge at ${this.#name} was closed before a frame could be sent`, { cause });
    }
  }

  /**
   * Closes both sockets. It resolves when the ports are free and the frames that were sent have left the process, so
   * await it before `process.exit()`. A frame that still waits for a peer fails its sender.
   */
  close(): Promise<void> {
    return (this.#closed ??= this.#close());
  }

  /** Starts `close()`. */
  [Symbol.dispose](): void {
    void this.close();
  }

  /** The same as `close()`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #close(): Promise<void> {
    const start = performance.now();
    await Promise.all([closeSocket(this.#push), closeSocket(this.#pull)]);
    forgetAtExit(this.#sender);
    if (this.#hasSent && this.#linger > 0 && performance.now() - start >= this.#linger) {
      this.#warnOnce('linger', `lost frames that its peer had not taken ${this.#linger} ms after close()`);
    }
  }

  // Receiving starts with the first slave. No frame is then lost for want of a slave, and a bridge that only sends
  // does not keep the process alive.
  async #receive(): Promise<void> {
    if (this.#isReceiving) return;
    this.#isReceiving = true;
    // Nobody awaits a bridge, and one bad frame should not end it.
    const report = (error: unknown): void => logFailure(this.#log.name, error);
    const flow: Flow = new Flow(this._vertex, 'stream', () => report(flow.takeFailure()));
    try {
      for await (const parts of this.#pull) {
        try {
          const frame = frameOf(parts);
          await (frame ? this.sendFrame(frame) : this.#drop(parts));
        } catch (error) {
          report(error);
        }
      }
    } catch (error) {
      report(error);
    }
    await flow.finish().catch(report);
  }

  #drop(parts: Buffer[]): void {
    const sizes = parts.slice(0, 8).map((part) => part.length);
    this.#warnOnce(
      'junk',
      `dropped a message that is no frame: it has ${parts.length} parts, of ${sizes.join(', ')} bytes`,
    );
  }

  // The default log level hides warnings, so the first of each kind becomes a process warning.
  #warnOnce(kind: string, message: string): void {
    this.#log.warning(message);
    if (this.#warnedOf.has(kind) || this.#log.isEnabled(Logging.Warning)) return;
    this.#warnedOf.add(kind);
    process.emitWarning(`${this.#log.name} ${message}`, 'DaqWarning');
  }
}

/** The end of a bridge that listens: it receives on `port` and sends on `port + 1`. It needs the package `zeromq`. */
export class TcpServer extends TcpBridge {
  /** `addr` is the address to listen on, or `*` for all. */
  constructor(addr: string, port: number, options: TcpOptions = {}) {
    super('Server', addr, port, options);
  }
}

/** The end of a bridge that connects, again and again if need be. It needs the package `zeromq`. */
export class TcpClient extends TcpBridge {
  /** `addr` and `port` are those of the server. */
  constructor(addr: string, port: number, options: TcpOptions = {}) {
    super('Client', addr, port, options);
  }
}
