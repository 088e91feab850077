import { yaml, type YamlEvent } from './library';
import { isScalarType, readScalar, typeOfPlain } from './scalars';
import { ConfigError, isDict, MAX_DEPTH, setEntry, tooDeep, type ConfigDict, type ConfigValue } from './values';

type NodeEvent = Extract<YamlEvent, { tagStart: number }>;
type ScalarEvent = Extract<YamlEvent, { valueStart: number }>;

const MAX_COPIES = 1_000_000;
const COPIES_PER_CHARACTER = 32;
// A string is shared, but whoever prints the config pays for each use.
const CHARACTERS_PER_COPY = 64;

/** Makes values of the parser's events. Each alias gets a copy, so that a later update changes one path alone. */
export class Builder {
  private readonly library = yaml();
  private at: number = 0;
  /** An anchor has no value while its own node is being built. */
  private readonly anchors = new Map<string, ConfigValue | undefined>();
  private copiesLeft: number;

  constructor(
    private readonly text: string,
    private readonly events: readonly YamlEvent[],
  ) {
    this.copiesLeft = Math.min(MAX_COPIES, COPIES_PER_CHARACTER * text.length);
  }

  document(): ConfigValue {
    if (this.events.length === 0) return null;
    this.at = 1;
    const value = this.node(0);
    if (this.at + 1 < this.events.length) throw new ConfigError('it holds more than one YAML document');
    return value;
  }

  private node(depth: number): ConfigValue {
    if (depth > MAX_DEPTH) throw tooDeep();
    const event = this.events[this.at++] as NodeEvent;
    const anchor = event.anchorStart < 0 ? undefined : this.text.slice(event.anchorStart, event.anchorEnd);
    if (anchor === undefined) return this.content(event, depth);
    if ('tagStart' in event) {
      this.anchors.set(anchor, undefined);
      const value = this.content(event, depth);
      this.anchors.set(anchor, value);
      return value;
    }
    const value = this.anchors.get(anchor);
    if (value !== undefined) return this.copy(value, depth);
    const fault = this.anchors.has(anchor) ? 'lies inside its own anchor' : 'has no anchor';
    throw new ConfigError(`the alias *${anchor.slice(0, 40)} ${fault}`);
  }

  private content(event: NodeEvent, depth: number): ConfigValue {
    const { SCALAR, MAPPING } = this.library.EVENT_ID;
    const tag = this.tagOf(event);
    if (event.type === SCALAR) {
      const text = this.library.getScalarValue(this.text, event);
      const isPlain = tag === '!' || event.style === this.library.SCALAR_STYLE.PLAIN;
      if (tag === undefined || tag === '!') return isPlain ? readScalar(typeOfPlain(text), text) : text;
      if (isScalarType(tag)) return readScalar(tag, text);
    } else if (event.type === MAPPING) {
      if (tag === undefined || tag === '!' || tag === 'map') return this.mapping(depth + 1);
      if (tag === 'set') return Object.keys(this.mapping(depth + 1));
    } else {
      if (tag === undefined || ['!', 'seq', 'python/tuple'].includes(tag)) return this.sequence(depth + 1);
      if (tag === 'omap' || tag === 'pairs') return this.sequence(depth + 1).map(pairOf);
    }
    throw new ConfigError(
      `the tag ${this.text.slice(event.tagStart, event.tagEnd).slice(0, 80)} is not supported here`,
    );
  }

  private tagOf(event: NodeEvent): string | undefined {
    if (event.tagStart < 0) return undefined;
    return this.text.slice(event.tagStart, event.tagEnd).replace(/^!!|^!<tag:yaml\.org,2002:(.*)>$/, '$1');
  }

  private isAtEnd(): boolean {
    if (this.events[this.at].type !== this.library.EVENT_ID.POP) return false;
    this.at++;
    return true;
  }

  private sequence(depth: number): ConfigValue[] {
    const items = [];
    while (!this.isAtEnd()) items.push(this.node(depth));
    return items;
  }

  private mapping(depth: number): ConfigDict {
    const dict: ConfigDict = {};
    let merged: ConfigValue[] = [];
    while (!this.isAtEnd()) {
      const event = this.events[this.at] as ScalarEvent;
      const key = this.node(depth);
      const value = this.node(depth);
      const isMerge = key === '<<' && event.style === this.library.SCALAR_STYLE.PLAIN && this.tagOf(event) !== 'str';
      if (isMerge) merged = [value].flat();
      else setEntry(dict, nameOf(key), value);
    }
    for (const other of merged) {
      if (!isDict(other)) throw new ConfigError('a merge key (<<) takes a mapping or a list of them');
      for (const name of Object.keys(other)) {
        if (!Object.hasOwn(dict, name)) setEntry(dict, name, this.copy(other[name], depth));
      }
    }
    return dict;
  }

  private copy(value: ConfigValue, depth: number): ConfigValue {
    if (depth > MAX_DEPTH) throw tooDeep();
    this.spend(typeof value === 'string' || Buffer.isBuffer(value) ? value.length : 0);
    if (Array.isArray(value)) return value.map((item) => this.copy(item, depth + 1));
    if (!isDict(value)) return value;
    const dict: ConfigDict = {};
    for (const name of Object.keys(value)) {
      this.spend(name.length);
      setEntry(dict, name, this.copy(value[name], depth + 1));
    }
    return dict;
  }

  private spend(characters: number): void {
    this.copiesLeft -= 1 + characters / CHARACTERS_PER_COPY;
    if (this.copiesLeft < 0) throw new ConfigError('its aliases expand past the limit', 'ERR_DAQ_LIMIT');
  }
}

function nameOf(key: ConfigValue): string {
  if (key instanceof Date) return key.toISOString().replace('T00:00:00.000Z', '');
  if (typeof key === 'object' && key !== null) throw new ConfigError('a key is a list, a mapping or binary data');
  return String(key);
}

function pairOf(item: ConfigValue): ConfigValue {
  const entries = isDict(item) ? Object.entries(item) : [];
  if (entries.length !== 1) throw new ConfigError('an item of !!omap or !!pairs is not a single pair');
  return entries[0];
}
