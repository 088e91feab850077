import type { FCIO } from '../../fcio/reader/fcio';
import type { Frame } from './frame';

// The decoder keeps this many Configs. That is far more than queued frames can need, but a limit is needed because a
// live stream can bring new Configs for ever.
const KEPT_CONFIGS = 1024;
const KEPT_READERS = 8;

const PROTOCOL_HEADER = Buffer.alloc(68);
PROTOCOL_HEADER.write('FlashCamV1', PROTOCOL_HEADER.writeInt32LE(-1000000001));

function keep<T>(map: Map<number, T>, key: number, value: T, most: number): T {
  map.delete(key);
  if (map.set(key, value).size > most) map.delete(map.keys().next().value as number);
  return value;
}

/** Decodes the frames of an FCIO replay, in any order, each under the Config that it was recorded with. */
export class FcioDecoder {
  lastConfig: number = 0;
  private readonly starts = new Map<number, Buffer>();
  private readonly readers = new Map<number, FCIO>();

  addConfig(frame: Frame): void {
    this.lastConfig = frame.getFlags();
    this.readers.delete(this.lastConfig);
    keep(this.starts, this.lastConfig, Buffer.concat([PROTOCOL_HEADER, frame.bytes]), KEPT_CONFIGS);
  }

  decode(frame: Frame): FCIO {
    const number = frame.getFlags();
    const io = this.readers.get(number) ?? keep(this.readers, number, this.open(number), KEPT_READERS);
    try {
      io.set_mem_field(frame.getChannel() === 0 ? Buffer.alloc(0) : frame.bytes);
      io.get_record();
      return io;
    } catch (error) {
      // A reader cannot move past an error, so it is discarded. The next frame may be undamaged, and gets a new reader.
      this.readers.delete(number);
      throw error;
    }
  }

  private open(number: number): FCIO {
    const start = number === 0 ? PROTOCOL_HEADER : this.starts.get(number);
    if (!start)
      throw new RangeError(`frame must come from this reader, but its flags name an unknown Config, ${number}`);
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- users of Rogue alone need not load it
    const { fcio_open } = require('../../fcio/reader/fcio') as typeof import('../../fcio/reader/fcio');
    // Dead time adds up over all events, so after a stage that drops some it would be wrong.
    return fcio_open(start, { extended: false, strict: true, compression: 'none' });
  }
}
