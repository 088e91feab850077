// YAML 1.1's scalars, as PyYAML tells them apart and reads them.
import { ConfigError, type ConfigValue } from './values';

export type ScalarType = 'null' | 'bool' | 'int' | 'float' | 'timestamp' | 'merge' | 'str' | 'binary';

// Far above any register's width. Reading a number takes more than linear time in its length.
const MAX_NUMBER_LENGTH = 20_000;

const spellings = (words: string): string[] =>
  words.split(' ').flatMap((word) => [word, word.toUpperCase(), word[0].toUpperCase() + word.slice(1)]);

const WORDS = new Map<string, ScalarType>([
  ...spellings('yes no true false on off').map((word) => [word, 'bool'] as const),
  ...['', '~', ...spellings('null')].map((word) => [word, 'null'] as const),
  ...['.inf', '.Inf', '.INF'].flatMap((word) => ['', '+', '-'].map((sign) => [sign + word, 'float'] as const)),
  ...['.nan', '.NaN', '.NAN'].map((word) => [word, 'float'] as const),
  ['<<', 'merge'],
]);

const INTEGER = /^[-+]?(?:0b[01_]+|0x[\da-fA-F_]+|0[0-7_]*|[1-9][\d_]*(?::[0-5]?\d)*)$/;
const FLOAT = /^(?:(?:[-+]?\d[\d_]*\.[\d_]*|\.\d[\d_]*)(?:[eE][-+]\d+)?|[-+]?\d[\d_]*(?::[0-5]?\d)+\.[\d_]*)$/;
const TIMESTAMP =
  /^(\d{4})-(\d\d?)-(\d\d?)(?:(?:[Tt]|[ \t]+)(\d\d?):(\d\d):(\d\d)(?:\.(\d*))?(?:[ \t]*(?:Z|([-+])(\d\d?)(?::(\d\d))?))?)?$/;

/** The type of a scalar that has neither quotes nor a tag. */
export function typeOfPlain(text: string): ScalarType {
  const known = text.length <= 5 && WORDS.get(text);
  if (known) return known;
  if (!/^[-+.\d][\w.:+\- \t]*$/.test(text)) return 'str';
  if (INTEGER.test(text)) return 'int';
  if (FLOAT.test(text)) return 'float';
  // A date without a time has two digits for the month and the day.
  return text.length >= 10 && TIMESTAMP.test(text) ? 'timestamp' : 'str';
}

function withoutSign(text: string): [isNegative: boolean, digits: string] {
  if (text.length > MAX_NUMBER_LENGTH) {
    throw new ConfigError(`a number is longer than the limit of ${MAX_NUMBER_LENGTH} characters`, 'ERR_DAQ_LIMIT');
  }
  const bare = text.replaceAll('_', '').trim();
  return [bare.startsWith('-'), bare.replace(/^[-+]/, '')];
}

function readInteger(text: string): number | bigint | undefined {
  if (/^(?:0|-?[1-9]\d{0,14}|0x[\da-f]{1,13})$/.test(text)) return Number(text);
  const [isNegative, digits] = withoutSign(text);
  let size: bigint;
  if (/^(?:0b[01]+|0o[0-7]+|0x[\da-fA-F]+)$/.test(digits)) size = BigInt(digits);
  else if (/^0[0-7]*$/.test(digits)) size = BigInt(`0o${digits}`);
  else if (/^[1-9]\d*(?::\d+)*$/.test(digits)) size = digits.split(':').reduce((sum, d) => sum * 60n + BigInt(d), 0n);
  else return undefined;
  const value = isNegative ? -size : size;
  return size < 2n ** 53n ? Number(value) : value;
}

function readDecimal(text: string): number | undefined {
  if (/^[-+][^-+.]|^[-+]\.\d/.test(text)) {
    const size = readDecimal(text.slice(1));
    return size !== undefined && text[0] === '-' ? -size : size;
  }
  if (/^\.?(?:inf|infinity)$/.test(text)) return Infinity;
  if (/^\.?nan$/.test(text)) return NaN;
  // Rogue writes a value in its display format, which may group thousands.
  const digits = /^\d{1,3}(?:,\d{3})+(?:[.e][^,]*)?$/.test(text) ? text.replaceAll(',', '') : text;
  return /^(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/.test(digits) ? Number(digits) : undefined;
}

function readFloat(text: string): number | undefined {
  const [isNegative, digits] = withoutSign(text.toLowerCase());
  let size = 0;
  // From the last place on, since the order of the sum shows in the last bit.
  for (const [place, part] of digits.split(':').reverse().entries()) {
    const value = readDecimal(part.trim());
    if (value === undefined) return undefined;
    size += value * 60 ** place;
  }
  return isNegative ? -size : size;
}

function readTimestamp(text: string): Date | undefined {
  const match = TIMESTAMP.exec(text);
  if (!match) return undefined;
  const [year, month, day, hour, minute, second, , , zoneHours, zoneMinutes] = match
    .slice(1)
    .map((n) => Number(n ?? 0));
  const zone = (zoneHours * 60 + zoneMinutes) * (match[8] === '-' ? -1 : 1);
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  const isDate = year > 0 && date.getUTCMonth() === month - 1;
  if (!isDate || hour > 23 || minute > 59 || second > 59 || Math.abs(zone) >= 24 * 60) return undefined;
  date.setUTCHours(hour, minute - zone, second, Number((match[7] ?? '').slice(0, 3).padEnd(3, '0')));
  return date;
}

const READERS: Record<ScalarType, (text: string) => ConfigValue | undefined> = {
  null: () => null,
  bool: (text) => (WORDS.get(text.toLowerCase()) === 'bool' ? /^(?:yes|true|on)$/i.test(text) : undefined),
  int: readInteger,
  float: readFloat,
  timestamp: readTimestamp,
  merge: (text) => text,
  str: (text) => text,
  binary: (text) => Buffer.from(text, 'base64'),
};

export function isScalarType(name: string): name is ScalarType {
  return Object.hasOwn(READERS, name);
}

export function readScalar(type: ScalarType, text: string): ConfigValue {
  const value = READERS[type](text);
  if (value === undefined) throw new ConfigError(`${JSON.stringify(text.slice(0, 40))} is not a valid ${type}`);
  return value;
}
