import { logFailure } from '../stream/logging';
import { StreamReader, type ReplayOptions } from '../stream/reader';
import type { MasterDevice, Slave, SlaveDevice } from '../stream/slave';
import { LocalCommand } from './command';
import { dataFileVariable, requirePath } from './data-file';
import { Device } from './device';
import type { NodeOptions } from './node';
import type { DataReceiver } from './receiver';
import { LocalVariable } from './variable';

const LOGGER = 'pyrogue.fileio.StreamReader';

/** A `StreamReader` that is run from a tree, named `StreamReader` by default. */
export class StreamReaderDevice extends Device implements MasterDevice {
  /** The reader itself, for its `damage` and its other calls. */
  readonly master: StreamReader = new StreamReader();
  /** The file or peer to replay. A name that ends in `.1` goes on to `.2` and further. */
  readonly DataFile: LocalVariable<string> = this.add(dataFileVariable());
  /** Starts a replay of `DataFile`, and ends any earlier one. A file that cannot be opened throws here. */
  readonly Open: LocalCommand<[options?: ReplayOptions], void> = this.add(
    new LocalCommand({ name: 'Open', function: (options?: ReplayOptions) => this.#open(options) }),
  );
  /** Stops the replay. */
  readonly Close: LocalCommand<[], void> = this.add(new LocalCommand({ name: 'Close', function: () => this.#close() }));
  /** Whether a replay is running. Its listeners hear of the end without polling. */
  readonly isOpen: LocalVariable<boolean> = this.add(
    new LocalVariable<boolean>({ name: 'isOpen', mode: 'RO', value: false }),
  );
  /** Why the last replay failed; empty if it has not. */
  readonly Error: LocalVariable<string> = this.add(new LocalVariable<string>({ name: 'Error', mode: 'RO', value: '' }));
  #replays: number = 0;
  #ended: Promise<void> | undefined;

  constructor(options: Partial<NodeOptions> = {}) {
    super({ ...options, name: options.name ?? 'StreamReader' });
  }

  /** Connects a slave or a `DataReceiver`, and returns it. */
  pipe<T extends Slave | DataReceiver>(slave: T): T;
  /** Connects any other device that receives frames, and returns it. */
  pipe<T extends SlaveDevice>(slave: T): T;
  pipe<T extends Slave | SlaveDevice>(slave: T): T {
    return this.master.pipe(slave);
  }

  /** Gives `master`. */
  _getStreamMaster(): StreamReader {
    return this.master;
  }

  /** Resolves once the replay has ended and all is delivered, or rejects with its failure. */
  async closeWait(): Promise<void> {
    const result = this.master.closeWait();
    await Promise.allSettled([result, this.#ended]);
    return result;
  }

  /** @internal */
  async _stopSending(): Promise<void> {
    this.#close();
    await this.#ended;
  }

  #open(options: ReplayOptions | undefined): void {
    this.master.open(requirePath(this.DataFile), options);
    this.#ended = this.#watch(++this.#replays).catch((error: unknown) => logFailure(LOGGER, error));
    this.Error.update('');
    this.isOpen.update(true);
  }

  // Whoever only polls isOpen must not take a failure for the end, so it is logged too.
  async #watch(replay: number): Promise<void> {
    try {
      await this.master.closeWait();
    } catch (error) {
      if (replay === this.#replays) this.Error.update(error instanceof Error ? error.message : String(error));
      throw error;
    } finally {
      if (replay === this.#replays) this.#close();
    }
  }

  #close(): void {
    this.master.close();
    this.isOpen.update(false);
  }
}
