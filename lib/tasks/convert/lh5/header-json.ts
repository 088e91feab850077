// An ORCA header as the text that Python's json.dumps makes of it, so that it equals the one in LEGEND's files.
import { native } from '../../../native';

function quoted(text: string): string {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(text).replace(/[\x7f-\uffff]/g, escape);
}

/** Python keeps the point of a whole number, and has its own limits for the use of an exponent. */
function floatText(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e16)) return value.toExponential().replace(/(e[-+])(\d)$/, '$10$2');
  return `${Object.is(value, -0) ? '-' : ''}${value}${Number.isInteger(value) ? '.0' : ''}`;
}

function scalarText(type: string, text: string): string {
  if (type === 'true' || type === 'false') return type;
  if (type === 'real') return floatText(Number(text.trim().replace(/inf(inity)?$/i, 'Infinity')));
  if (type !== 'integer') return quoted(type === 'data' ? text.replace(/\s/g, '') : text);
  return /^\s*[-+]?\d+\s*$/.test(text) ? String(BigInt(text)) : String(Number(text));
}

/** Returns the header as JSON, and as a text that `JSON.parse` takes: that function knows no NaN or Infinity. */
export function headerJsonOf(packet: Uint8Array): [json: string, parsable: string] {
  const parts: string[] = [];
  const closers: string[] = [];
  const notFinite: number[] = [];
  let isFirst = true;
  native.visitOrcaHeader(packet, (key, type, text) => {
    if (type === '/') {
      parts.push(closers.pop() as string);
      isFirst = false;
      return;
    }
    if (!isFirst) parts.push(', ');
    if (closers.at(-1) === '}') parts.push(quoted(key), ': ');
    isFirst = type === 'dict' || type === 'array';
    if (isFirst) closers.push(type === 'dict' ? '}' : ']');
    const value = isFirst ? (type === 'dict' ? '{' : '[') : scalarText(type, text);
    if (/^-?[NI]/.test(value)) notFinite.push(parts.length);
    parts.push(value);
  });
  const json = parts.join('');
  for (const i of notFinite) parts[i] = 'null';
  return [json, notFinite.length > 0 ? parts.join('') : json];
}
