import type { Key } from '../lh5/routes';
import type { SpecValue } from './spec-value';

/** What keys a decoder has: rawids and texts, only texts, or none. */
export type KeyKind = 'rawid' | 'text' | 'none';

const TEXT_KEY = /^(fcid_\d+\/(config|evt_hdr|status\/card\d+)|swtid_\d+\/(config|event|evt_hdr|status))$/;
const MOST_RAWID = Number.MAX_SAFE_INTEGER;

/** The `key_list` of one buffer. */
export class KeyList {
  /** Whether it has the lone `"*"`, which takes what no other buffer does. */
  takesRest: boolean = false;
  readonly texts: string[] = [];
  /** Both ends are included. */
  private readonly ranges: [first: number, last: number][] = [];
  private readonly patterns: string[][] = [];

  constructor(list: SpecValue, kind: KeyKind) {
    for (const item of list.items()) this.add(item, kind);
  }

  names(key: Key): boolean {
    if (typeof key === 'number') return this.ranges.some(([first, last]) => key >= first && key <= last);
    return key !== undefined && this.texts.includes(key);
  }

  hasPatternFor(key: Key): boolean {
    return key !== undefined && this.patterns.some((parts) => matches(parts, String(key)));
  }

  /** A key that both lists name. */
  sharedWith(other: KeyList): Key {
    const firsts = [...this.ranges, ...other.ranges].map(([first]) => first);
    return [...firsts, ...this.texts].find((key) => this.names(key) && other.names(key));
  }

  private add(item: SpecValue, kind: KeyKind): void {
    const { value } = item;
    if (value === '*' || (value === null && kind !== 'rawid')) this.takesRest = true;
    else if (kind === 'none') item.fail('this decoder has no keys; write ["*"]');
    else if (typeof value === 'string' && value.includes('*')) this.patterns.push(value.split('*'));
    else if (typeof value === 'string' && TEXT_KEY.test(value)) this.texts.push(value);
    else if (kind === 'text') item.expected('a key such as fcid_1/config, or a pattern with *');
    else if (typeof value === 'string' && /^\d+$/.test(value)) this.ranges.push([Number(value), Number(value)]);
    else if (typeof value === 'number') this.ranges.push([item.integer(0, MOST_RAWID), value]);
    else if (Array.isArray(value) && value.length === 2) this.ranges.push(rangeOf(item));
    else item.expected('a rawid, a pair [first, last], a key such as swtid_1/event, or a pattern with *');
  }
}

function rangeOf(pair: SpecValue): [number, number] {
  const [first, last] = pair.items().map((end) => end.integer(0, MOST_RAWID));
  return first <= last ? [first, last] : pair.fail('the first key of a pair must not be above the last');
}

/** `parts` are the pieces of a pattern between its stars. */
function matches(parts: readonly string[], text: string): boolean {
  const [first, last] = [parts[0], parts[parts.length - 1]];
  if (!text.startsWith(first)) return false;
  let at = first.length;
  for (const part of parts.slice(1, -1)) {
    at = text.indexOf(part, at);
    if (at < 0) return false;
    at += part.length;
  }
  return text.endsWith(last) && text.length - last.length >= at;
}
