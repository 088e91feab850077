// The parsers of --pulse and --where. They load the library only if their flag is given, so that commands start quickly.
import { InvalidArgumentError } from 'commander';
import type { PulseOptions } from '../fcio/scan/pulse/parameters';

type Bound = number | bigint;
type Ranges = Record<string, readonly [Bound, Bound]>;

const CONDITION_HELP = 'It takes FIELD=LOW:HIGH, FIELD=LOW:, FIELD=:HIGH or FIELD=VALUE. Both ends are included.';

function parseBound(text: string, open: number): Bound {
  if (text === '') return open;
  // A time in nanoseconds has more digits than a double holds.
  if (/^[+-]?\d+$/.test(text) && !Number.isSafeInteger(Number(text))) return BigInt(text);
  const value = Number(text.replace(/inf$/i, 'Infinity'));
  if (Number.isNaN(value)) throw new InvalidArgumentError(`'${text}' is not a number. ${CONDITION_HELP}`);
  return value;
}

/** One `--where`. A row must pass all of them, so a second range for one field narrows the first. */
export function parseWhere(text: string, earlier: Ranges = {}): Ranges {
  const match = /^\s*(\w+)\s*=([^:]*)(?::([^:]*))?$/.exec(text);
  if (!match || (match[3] === undefined && match[2].trim() === '')) throw new InvalidArgumentError(CONDITION_HELP);
  const [, field, lowText, highText = lowText] = match;
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- a flag's parser cannot wait for import()
  const { CONDITION_FIELDS } = require('../fcio/scan/where') as typeof import('../fcio/scan/where');
  if (!(CONDITION_FIELDS as string[]).includes(field)) {
    throw new InvalidArgumentError(`There is no field '${field}'. It takes ${CONDITION_FIELDS.join(', ')}.`);
  }
  let [low, high] = [parseBound(lowText.trim(), -Infinity), parseBound(highText.trim(), Infinity)];
  if (low > high) throw new InvalidArgumentError('LOW must be at most HIGH.');
  if (Object.hasOwn(earlier, field)) {
    const [earlierLow, earlierHigh] = earlier[field];
    [low, high] = [low > earlierLow ? low : earlierLow, high < earlierHigh ? high : earlierHigh];
    if (low > high) throw new InvalidArgumentError(`A row must pass every --where, and no ${field} is in both ranges.`);
  }
  return { ...earlier, [field]: [low, high] };
}

/** `--pulse`, whose text is the name of a file. */
export function parsePulse(path: string): PulseOptions {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- a flag's parser cannot wait for import()
  return (require('./pulse-file') as typeof import('./pulse-file')).readPulseFile(path);
}
