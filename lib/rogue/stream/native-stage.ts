import { join, resolve } from 'node:path';
import { checkString } from '../../common/arguments';
import { checkPeer } from '../../io/peer';
import { callFromScript } from './delivery';
import { Stage } from './master';
import { Native } from './slave';

/** A stage of your own in C++, from a shared library that was built against `daqio/stage.h`. */
export class NativeStage extends Stage {
  /** The folder that holds `daqio/stage.h`, for the compiler's include path. */
  static readonly includeDir: string = join(__dirname, '../../../native/include');

  /** Loads the library at `path`, and makes one instance of its stage, whose constructor gets `options`. */
  constructor(path: string | URL, options: string = '') {
    super(
      new Native({ kind: 'user', path: resolve(checkPeer('path', path)), options: checkString('options', options) }),
    );
  }

  /** Calls the stage's `command`, between two frames, and gives its answer. `flush()` waits for what it sends. */
  command(request: string): string {
    checkString('request', request);
    let answer = '';
    void callFromScript(this._vertex, () => {
      const result = this._vertex.node.command(request);
      answer = result.answer;
      return result.left;
    });
    return answer;
  }
}
