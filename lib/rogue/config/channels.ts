import type { DaqError } from '../../errors';
import { applyConfig, leftOut } from './apply';
import { ConfigError, type ConfigDict } from './values';
import type { RogueHeader } from '../file/headers';

/**
 * Tells config records from data in one pass, which is all that a pipe allows. Unless the user names the channel, any
 * whose first record is a YAML mapping carries config.
 */
export class ConfigChannels {
  readonly config: ConfigDict = {};
  readonly damage: DaqError[] = [];
  private readonly isConfig: (boolean | undefined)[];

  constructor(
    /** The file that the records come from. It changes within a split run. */
    public path: string,
    named: number | 'none' | undefined,
    private readonly onDamage: (error: DaqError) => void,
  ) {
    this.isConfig = Array.from({ length: 256 }, (_, channel) => (named === undefined ? undefined : channel === named));
  }

  get channels(): number[] {
    return this.isConfig.flatMap((isConfig, channel) => (isConfig ? [channel] : []));
  }

  /** Whether the record is config, which it then applies. */
  take(header: Pick<RogueHeader, 'offset' | 'channel' | 'size'>, data: Buffer): boolean {
    const { channel } = header;
    const known = this.isConfig[channel];
    if (known === false || (known === undefined && data.length === 0)) return false;
    try {
      const count = applyConfig(this.config, data);
      return (this.isConfig[channel] = known ?? count > 0);
    } catch (error) {
      if (!(error instanceof ConfigError)) throw error;
      // The first record of real data is hardly ever text with a colon after its first word.
      if (
        !(this.isConfig[channel] ??= /^[A-Za-z_][\w.[\]]*:\s/.test(data.toString('latin1', 0, 200)) && isText(data))
      ) {
        return false;
      }
      const loss = leftOut(error, this.path, header);
      this.damage.push(loss);
      this.onDamage(loss);
      return true;
    }
  }
}

const isText = (data: Buffer): boolean => data.subarray(0, 200).every((byte) => byte >= 0x20 || byte === 0x0a);
