// Rogue's TCP bridge: ZeroMQ messages of four parts, which are the flags, the channel, the error and the payload.
import type { Pull, Push } from 'zeromq';
import { checkInteger, checkOptions, checkString, checkTimeout } from '../../common/arguments';
import { Flow } from './flow';
import { Frame, MAX_FRAME_BYTES } from './frame';
import { logFailure, Logging } from './logging';
import { Stage } from './master';

/** The options of `TcpServer` and `TcpClient`. */
export interface TcpOptions {
  /** Milliseconds that frames still have, after `close()`, to reach a slow peer: 30,000 by default, or -1 for ever. */
  linger?: number;
}

// ZeroMQ's own 1,000 would be gigabytes of camera images.
const QUEUED_FRAMES = 128;

function loadZeromq(): typeof import('zeromq') {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- it is optional, and constructors cannot await
    return require('zeromq') as typeof import('zeromq');
  } catch (cause) {
    throw new Error('TcpServer and TcpClient need the package zeromq: run "npm install zeromq"', { cause });
  }
}

function frameOf(parts: Buffer[]): Frame | undefined {
  const [flags, channel, error, payload] = parts;
  if (parts.length !== 4 || flags.length !== 2 || channel.length !== 1 || error.length !== 1) return undefined;
  return Frame.from(payload, { flags: flags.readUInt16LE(), channel: channel[0], error: error[0] });
}

/** One end of a bridge: frames that it accepts go to the peer, and the peer's go to its slaves. */
export abstract class TcpBridge extends Stage {
  readonly #push: Push;
  readonly #pull: Pull;
  readonly #log: Logging;
  readonly #name: string;
  #isReceiving = false;
  #hasWarned = false;

  /** @internal */
  protected constructor(role: 'Server' | 'Client', addr: string, port: number, options: TcpOptions) {
    super();
    const ipv6 = checkString('addr', addr).includes(':');
    const host = ipv6 && !addr.startsWith('[') ? `[${addr}]` : addr;
    checkInteger('port', port, 1, 65534);
    const linger = checkTimeout(checkOptions(options, ['linger']).linger) ?? 30_000;
    const zeromq = loadZeromq();
    this.#name = `${host}:${port}`;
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
        this.close();
        throw Object.assign(error as Error, {
          message: `Tcp${role} could not use ${address}: ${(error as Error).message}`,
        });
      }
    });
    this._vertex.forwards = false;
    this._vertex.hooks.linked = () => void this.#receive();
  }

  /** Sends `frame` to the peer. It waits for one to be there, and for it to keep up. */
  override async acceptFrame(frame: Frame): Promise<void> {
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

  /** Closes both sockets. A frame that still waits for the peer fails its sender. */
  close(): void {
    this.#push.close();
    this.#pull.close();
  }

  /** The same as `close()`. */
  [Symbol.dispose](): void {
    this.close();
  }

  // It starts with the first slave, so that nothing is lost before that and a bridge that only sends can be idle.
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
    const message = `dropped a message that is no frame: it has ${parts.length} parts, of ${sizes.join(', ')} bytes`;
    this.#log.warning(message);
    // The default level hides warnings, and no loss may be silent.
    if (this.#hasWarned || this.#log.isEnabled(Logging.Warning)) return;
    this.#hasWarned = true;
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
