import { accessSync, constants, statSync } from 'node:fs';
import { misuse } from '../../common/arguments';
import { checkPeer, type Peer } from '../../io/peer';
import { OpenSource } from '../../io/source';
import { native } from '../../native';
import type { NativeSource, SourceSettings } from '../../native/io';

/** A path, a URL, a peer string, or the bytes of a file. */
export type RogueSource = Peer | Uint8Array;

const MEMORY_NAME = '<memory>';
const isPath = (peer: string): boolean => peer !== '-' && !/^(tcp|file|lockedfile|mem):\/\//.test(peer);

/** One of a reader's files, which is opened anew for each pass. */
export class Input {
  /** As errors name it. */
  readonly name: string;
  readonly timeout: number | undefined;
  /** Whether it is known to be a pipe or a socket. */
  isStream: boolean;
  private readonly peer: string | Uint8Array | undefined;
  private opened: NativeSource | undefined;

  constructor(parameter: string, file: unknown, timeout: number | undefined) {
    this.timeout = timeout;
    if (file instanceof OpenSource) {
      ({ name: this.name, isStream: this.isStream } = file.identity);
      this.peer = this.isStream || this.name === MEMORY_NAME ? undefined : this.name;
      this.opened = file.handle;
      this.timeout ??= file.timeout;
    } else if (file instanceof Uint8Array) {
      [this.peer, this.name, this.isStream] = [file, MEMORY_NAME, false];
    } else if (typeof file === 'string' || file instanceof URL) {
      this.peer = this.name = checkPeer(parameter, file);
      this.isStream = this.name === '-' || this.name.startsWith('tcp://');
      // A mistyped name shows now, and not after hours of reading the files before it.
      if (isPath(this.name)) {
        this.isStream = statSync(this.name).isFIFO();
        accessSync(this.name, constants.R_OK);
      }
    } else {
      throw misuse(parameter, 'a path, a URL, a peer string or a Uint8Array', file);
    }
  }

  requireSeekable(): void {
    if (this.isStream) throw new TypeError(`${this.name}: seek needs a file, not a pipe or a socket`);
  }

  /** The source that was handed over open, once. */
  takeOpened(): NativeSource | undefined {
    const { opened } = this;
    this.opened = undefined;
    return opened;
  }

  /** A source that has yet to be opened. */
  create({ compression, threads }: SourceSettings): NativeSource {
    if (this.peer === undefined) throw new Error(`${this.name} has been read, and cannot be read again`);
    return new native.Source(this.peer, { compression, threads, timeout: this.timeout });
  }
}

export function inputsOf(files: unknown, timeout: number | undefined): Input[] {
  if (!Array.isArray(files)) return [new Input('files', files, timeout)];
  if (files.length === 0) throw misuse('files', 'one file or more', files, RangeError);
  return Array.from(files, (file, i) => new Input(`files[${i}]`, file, timeout));
}
