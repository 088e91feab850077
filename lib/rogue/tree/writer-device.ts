import { checkBoolean, checkInteger, checkOptions } from '../../common/arguments';
import { formatYaml } from '../config/format';
import { Frame } from '../stream/frame';
import { Master } from '../stream/master';
import type { SlaveDevice } from '../stream/slave';
import { StreamWriter, type StreamWriterOptions } from '../stream/writer';
import type { StreamWriterChannel } from '../stream/writer-channel';
import { LocalCommand } from './command';
import { dataFileVariable, datedPath, requirePath } from './data-file';
import { Device } from './device';
import type { VariableListener } from './listeners';
import { NODE_OPTIONS, type NodeOptions } from './node';
import { LocalVariable } from './variable';

/** The options of a `StreamWriterDevice`. */
export interface WriterDeviceOptions extends Partial<NodeOptions> {
  /** The channel for the tree's YAML: all of it at `Open` and at `Close`, and each change in between. */
  configChan?: number | null;
  /** Writes payloads alone, with no headers. It cannot be combined with `configChan`. */
  rawMode?: boolean;
}

/** A `StreamWriter` that is run from a tree and can record it, named `StreamWriter` by default. */
export class StreamWriterDevice extends Device implements SlaveDevice {
  /** The writer itself, for its other calls. */
  readonly writer: StreamWriter = new StreamWriter();
  /** The file or peer to write. */
  readonly DataFile: LocalVariable<string> = this.add(dataFileVariable());
  /** Opens `DataFile`, which is replaced if it exists. */
  readonly Open: LocalCommand<[options?: StreamWriterOptions], void> = this.add(
    new LocalCommand({ name: 'Open', function: (options?: StreamWriterOptions) => this.#open(options) }),
  );
  /** Closes the file. Its promise rejects if any write has failed. */
  readonly Close: LocalCommand<[], Promise<void>> = this.add(
    new LocalCommand({ name: 'Close', function: () => this.#close() }),
  );
  /** Sets `DataFile` to `data_YYYYMMDD_HHMMSS.dat`, in local time and in the folder that `DataFile` names now. */
  readonly AutoName: LocalCommand<[], void> = this.add(
    new LocalCommand({ name: 'AutoName', function: () => this.DataFile.set(datedPath(this.DataFile.value())) }),
  );
  /** Whether a file is open. */
  readonly IsOpen: LocalVariable<boolean> = this.#status('IsOpen', () => this.writer.isOpen());
  /** How many bytes are gathered before a write. */
  readonly BufferSize: LocalVariable<number> = this.#setting('BufferSize', 262_144, (n) =>
    this.writer.setBufferSize(n),
  );
  /** From the next `Open` on, the size at which the run is split; 0 for one file. */
  readonly MaxFileSize: LocalVariable<number> = this.#setting('MaxFileSize', 0, (n) => this.writer.setMaxSize(n));
  /** The bytes of the current file. */
  readonly CurrentSize: LocalVariable<number> = this.#status('CurrentSize', () => this.writer.getCurrentSize());
  /** The bytes of all files since `Open`. */
  readonly TotalSize: LocalVariable<number> = this.#status('TotalSize', () => this.writer.getTotalSize());
  /** The bytes of the last second. */
  readonly Bandwidth: LocalVariable<number> = this.#status('Bandwidth', () => this.writer.getBandwidth());
  /** The frames since `Open`, config records included. */
  readonly FrameCount: LocalVariable<number> = this.#status('FrameCount', () => this.writer.getFrameCount());

  readonly #config: Master | undefined;
  readonly #recorder: VariableListener = (path, value) => this.#send(formatYaml({ [path]: value }));
  /** Settles when the config records so far are written. */
  #sent: Promise<void> | undefined;
  #closing: Promise<void> | undefined;

  constructor(options: WriterDeviceOptions = {}) {
    const { configChan, rawMode = false, ...rest } = checkOptions(options, [...NODE_OPTIONS, 'configChan', 'rawMode']);
    super({ ...rest, name: rest.name ?? 'StreamWriter' });
    this.writer.setRaw(checkBoolean('rawMode', rawMode));
    if (configChan === undefined || configChan === null) return;
    if (rawMode) throw new RangeError('rawMode cannot have a configChan: no reader could tell its YAML from the data');
    this.#config = new Master();
    this.#config.pipe(this.getChannel(checkInteger('configChan', configChan, 0, 255)));
  }

  /** The slave that writes its frames under `channel`. Channel 0 keeps each frame's own. */
  getChannel(channel: number): StreamWriterChannel {
    return this.writer.getChannel(channel);
  }

  /** Gives channel 0, so that a master can be piped to the device itself. */
  _getStreamSlave(): StreamWriterChannel {
    return this.getChannel(0);
  }

  /** @internal */
  _stopWriting(): Promise<void> {
    return this.#close();
  }

  #status<T extends number | boolean>(name: string, localGet: () => T): LocalVariable<T> {
    return this.add(new LocalVariable({ name, mode: 'RO', localGet, pollInterval: 1 }));
  }

  #setting(name: string, value: number, localSet: (value: number) => void): LocalVariable<number> {
    return this.add(new LocalVariable({ name, value, localSet }));
  }

  #open(options: StreamWriterOptions | undefined): void {
    const { root } = this;
    if (this.#config && !root) throw new Error(`${this.path} has no tree to record: add it to a Root before Open()`);
    if (this.#closing || this.writer.isOpen()) throw new Error(`${this.path} is open: await Close() first`);
    this.writer.open(requirePath(this.DataFile), options);
    this.#sent = undefined;
    if (this.#config && root) {
      this.#send(root.getYaml());
      root._recorders.add(this.#recorder);
    }
    this.IsOpen.get();
  }

  #close(): Promise<void> {
    return (this.#closing ??= this.#finish().finally(() => (this.#closing = undefined)));
  }

  async #finish(): Promise<void> {
    try {
      if (this.root?._recorders.delete(this.#recorder)) this.#send(this.root.getYaml());
      const sent = this.#sent;
      this.#sent = undefined;
      if (sent) await sent;
    } finally {
      await this.writer.close().finally(() => this.IsOpen.get());
    }
  }

  #send(yaml: string): void {
    const held = this.#config?.sendFrame(Frame.from(Buffer.from(yaml)));
    if (!held) return;
    this.#sent = Promise.all([this.#sent, held]).then(() => {});
    // Close() is where its failure shows.
    this.#sent.catch(() => {});
  }
}
