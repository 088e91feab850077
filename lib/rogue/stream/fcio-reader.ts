import { checkInteger, checkOptions } from '../../common/arguments';
import type { Peer } from '../../io/peer';
import type { FCIO } from '../../fcio/reader/fcio';
import { FcioDecoder } from './fcio-decoder';
import { checkFrame, type Frame } from './frame';
import { Reader, REPLAY_OPTIONS, type ReplayOptions } from './reader';

/** How an `FCIOStreamReader` reads. */
export interface FCIOReplayOptions extends ReplayOptions {
  /** Sends only this stream of an ORCA file. */
  streamid?: number;
}

/**
 * Replays FCIO, plain or in an ORCA file, with a frame for each record. The payload is the record as it was read, the
 * channel is its tag, and the flags number its Config. The bytes that open a stream come on channel 0.
 */
export class FCIOStreamReader extends Reader {
  readonly #decoder = new FcioDecoder();

  /** Starts a replay, as `StreamReader.open` does. */
  open(path: Peer | Uint8Array, options: FCIOReplayOptions = {}): void {
    const { streamid } = checkOptions(options, [...REPLAY_OPTIONS, 'streamid']);
    const fcio = {
      streamid: streamid === undefined ? undefined : checkInteger('streamid', streamid, -(2 ** 31), 2 ** 32 - 1) | 0,
      lastConfig: this.#decoder.lastConfig,
    };
    this.play(path, options, fcio, (frame) => this.#decoder.addConfig(frame));
  }

  /**
   * An FCIO reader that stands at the record of one of this replay's frames: its `tag`, `config`, and `event` or
   * `status` show it, until the next call. It works though the Config's own frame was dropped. Dead time is not tracked.
   */
  decode(frame: Frame): FCIO {
    return this.#decoder.decode(checkFrame(frame));
  }
}
