import { misuse } from '../../common/arguments';
import { typeOfPlain } from './scalars';
import { isDict, MAX_DEPTH, type ConfigDict, type ConfigValue } from './values';

// What needs no quotes in any place of a block mapping. Brackets are common in names.
const PLAIN = /^[A-Za-z_/](?:[\w./()[\]+\- ]*[\w./()[\]+-])?$/;
// PyYAML looks no further than 1024 characters for a key's colon.
const LONGEST_SIMPLE_KEY = 500;

function formatString(text: string): string {
  if (PLAIN.test(text) && typeOfPlain(text) === 'str') return text;
  // JSON's escapes are YAML's too. The rest would be line breaks to PyYAML, be refused by it, or drive a terminal.
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(text).replace(/[\x7f-\xa0\u2028-\u202e\u2066-\u2069\ufeff\ufffe\uffff]/g, escape);
}

function formatNumber(value: number): string {
  if (Number.isNaN(value)) return '.nan';
  if (!Number.isFinite(value)) return value > 0 ? '.inf' : '-.inf';
  if (Object.is(value, -0)) return '-0.0';
  // YAML 1.1 knows a float by its point, also before an exponent.
  return Number.isSafeInteger(value) ? String(value) : String(value).replace(/^(-?\d+)(?=e|$)/, '$1.0');
}

/** The text of a value that fits on one line, or undefined. */
function formatInline(value: ConfigValue): string | undefined {
  if (typeof value === 'string') return formatString(value);
  if (typeof value === 'number') return formatNumber(value);
  if (typeof value === 'bigint' || value === null) return String(value);
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  if (value instanceof Date && value.getUTCFullYear() >= 1 && value.getUTCFullYear() <= 9999)
    return value.toISOString();
  if (Buffer.isBuffer(value)) return `!!binary "${value.toString('base64')}"`;
  if (Array.isArray(value)) return value.length === 0 ? '[]' : undefined;
  if (isDict(value)) return Object.keys(value).length === 0 ? '{}' : undefined;
  throw misuse(
    'a config value',
    'null, a boolean, number, bigint, string, Date or Buffer, an array or an object',
    value,
  );
}

function formatBlock(value: ConfigValue[] | ConfigDict, depth: number): string {
  if (depth > 2 * MAX_DEPTH) throw new RangeError('a config value is nested too deeply, or holds itself');
  const indent = '  '.repeat(depth);
  const line = (label: string, item: ConfigValue): string => {
    const inline = formatInline(item);
    return `${indent}${label}${inline === undefined ? `\n${formatBlock(item as ConfigDict, depth + 1)}` : ` ${inline}\n`}`;
  };
  const labelOf = (key: string): string => (key.length > LONGEST_SIMPLE_KEY ? `? ${key}\n${indent}:` : `${key}:`);
  if (Array.isArray(value)) return Array.from(value, (item) => line('-', item)).join('');
  return Object.entries(value)
    .map(([name, item]) => line(labelOf(formatString(name)), item))
    .join('');
}

/** YAML that PyYAML, and `parseYaml`, read to the same values. It holds no control character but line feeds. */
export function formatYaml(value: ConfigValue): string {
  const inline = formatInline(value);
  return inline === undefined ? formatBlock(value as ConfigDict, 0) : `${inline}\n`;
}

/** Refuses what YAML could not hold, before it gets into a tree. */
export function checkConfigValue<T extends ConfigValue>(value: T): T {
  if (typeof value !== 'number' && typeof value !== 'string' && !Buffer.isBuffer(value)) formatYaml(value);
  return value;
}
