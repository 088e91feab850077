// This folder reads legend-daq2lh5's out_spec, which docs/formats/raw-tier.md describes. This file makes a Router of
// it: key-list.ts decides which buffer takes a row, and template.ts fills in the names of its file and table.
// proc-spec.ts changes the table's layout, with processors.ts, codecs.ts and storage.ts for its steps. Nothing in a spec
// is run as code: expression.ts parses the little Python that its processors and codecs are written in.
import { fileURLToPath } from 'node:url';
import { misuse, UsageError } from '../../../common/arguments';
import { pathOf } from '../../../io/peer';
import { readSettingsFile } from '../../../io/settings-file';
import type { Job } from '../job';
import type { Decoder, Origin, Processing, Route, Router } from '../lh5/routes';
import { type KeyKind, KeyList } from './key-list';
import { parseProcSpec } from './proc-spec';
import { SpecValue } from './spec-value';
import { Template, type Words } from './template';

const KEY_KINDS: Record<Decoder | 'ORFlashCamListenerStatusDecoder' | '*', KeyKind> = {
  FCConfigDecoder: 'text',
  FCEventDecoder: 'rawid',
  FCEventHeaderDecoder: 'text',
  FCStatusDecoder: 'text',
  FSPConfigDecoder: 'text',
  FSPEventDecoder: 'text',
  FSPStatusDecoder: 'text',
  ORFCIOConfigDecoder: 'text',
  ORFCIOEventDecoder: 'rawid',
  ORFCIOEventHeaderDecoder: 'text',
  ORFCIOStatusDecoder: 'text',
  ORFlashCamWaveformDecoder: 'rawid',
  ORFlashCamADCWaveformDecoder: 'rawid',
  ORFlashCamListenerConfigDecoder: 'none',
  // Older specs name it. As in legend-daq2lh5, its packets give no table.
  ORFlashCamListenerStatusDecoder: 'none',
  ORRunDecoderForRun: 'none',
  OrcaHeaderDecoder: 'none',
  '*': 'rawid',
};

/** `FILE` or `FILE:GROUP`. A colon inside braces belongs to a format. */
const OUT_STREAM = /^((?:[^:{]|\{[^{}]*\}|\{)*)(?::(.*))?$/s;

/** What the spec says about one table, or about one for each key. */
class SpecBuffer {
  readonly keys: KeyList;
  private readonly name: Template;
  private readonly file: Template;
  private readonly group: Template;
  private readonly table: Template | undefined;
  private readonly templates: Template[];
  private readonly processing: Processing;

  constructor(
    name: string,
    readonly at: SpecValue,
    private readonly decoder: keyof typeof KEY_KINDS,
    words: Words,
  ) {
    at.entries(['key_list', 'out_stream', 'out_name', 'proc_spec']);
    const [stream, table] = [at.get('out_stream'), at.get('out_name')];
    const [, file, group = ''] = OUT_STREAM.exec(stream.text()) as (string | undefined)[];
    this.keys = new KeyList(at.get('key_list'), KEY_KINDS[decoder]);
    this.name = new Template(name, at, words);
    this.file = new Template(file as string, stream, words);
    this.group = new Template(group, stream, words);
    this.table = table.isMissing ? undefined : new Template(table.text(), table, words);
    this.templates = [this.name, this.file, this.group, ...(this.table ? [this.table] : [])];
    this.processing = parseProcSpec(at.get('proc_spec'));
    if (this.needsNumericKey && (KEY_KINDS[decoder] !== 'rawid' || this.keys.texts.length > 0)) {
      at.fail('a number format such as {key:07d} fits only rawids; write {key} for the other keys');
    }
  }

  get needsNumericKey(): boolean {
    return this.templates.some((template) => template.needsNumericKey);
  }

  /** Its file, if that is the same for all rows. */
  get fixedFile(): string | undefined {
    const variesByName = this.decoder === '*' || this.name.uses('key') || this.name.uses('name');
    if (this.file.uses('key') || (this.file.uses('name') && variesByName)) return undefined;
    return this.file.fill('', this.name.fill(0, '')) || undefined;
  }

  /** A decoder that has no keys gives `None` for `{key}`, as Python does. */
  routeOf({ key = 'None', defaultPath }: Origin): Route | undefined {
    const ownName = this.name.fill(key, defaultPath);
    const name = this.decoder === '*' ? defaultPath : ownName;
    const file = this.file.fill(key, name);
    if (file === '') return undefined;
    const table = this.table?.fill(key, name) ?? ownName;
    const names = `${this.group.fill(key, name)}/${table}`.split('/').filter((one) => one !== '' && one !== '.');
    if (names.length === 0) this.at.fail('the table has no name');
    // A group lists its members in a text such as `struct{a,b}`.
    const bad = names.find((one) => /[{},\0]/.test(one));
    if (bad !== undefined) this.at.fail(`LH5 allows no brace, comma or null character in a name, as in '${bad}'`);
    return { file, path: names.join('/'), processing: this.processing };
  }
}

function buffersOf(decoder: keyof typeof KEY_KINDS, at: SpecValue, words: Words): SpecBuffer[] {
  const buffers = at.entries().map(([name, settings]) => new SpecBuffer(name, settings, decoder, words));
  buffers.forEach((buffer, i) => {
    for (const earlier of buffers.slice(0, i)) {
      const areAlike = earlier.needsNumericKey === buffer.needsNumericKey || !earlier.needsNumericKey;
      const rest = earlier.keys.takesRest && buffer.keys.takesRest && areAlike ? '"*"' : undefined;
      const shared = buffer.keys.sharedWith(earlier.keys) ?? rest;
      if (shared === undefined) continue;
      buffer.at
        .get('key_list')
        .fail(`the key ${shared} is in an earlier buffer too, and a row can go to only one table`);
    }
  });
  return buffers;
}

function wordsOf({ output, plan: { set = {} } }: Job): Words {
  if (typeof set !== 'object' || set === null) throw misuse('set', 'an object', set);
  const words = new Map(Object.entries(set));
  for (const [word, value] of words) {
    if (['filekey', 'key', 'name'].includes(word))
      throw new UsageError(`{${word}} is filled by daqio, and cannot be set`);
    if (typeof value !== 'string' && typeof value !== 'number')
      throw misuse(`set.${word}`, 'a string or a number', value);
  }
  const filekey = pathOf(output);
  if (filekey === undefined) throw new UsageError(`LH5 can only be written to a file, but the output is ${output}`);
  return words.set('filekey', filekey);
}

function readSpec(spec: unknown): SpecValue {
  const path = spec instanceof URL ? fileURLToPath(spec) : spec;
  return typeof path === 'string' ? new SpecValue(readSettingsFile(path), path) : new SpecValue(spec, 'outSpec');
}

/** Checks all of the spec that can be checked without the input. */
export function loadOutSpec(spec: unknown, job: Job): Router {
  const [root, words] = [readSpec(spec), wordsOf(job)];
  const named = root.entries(Object.keys(KEY_KINDS), 'decoder') as [keyof typeof KEY_KINDS, SpecValue][];
  if (named.length === 0) root.fail('it names no decoder');
  const decoders = new Map(named.map(([decoder, at]) => [decoder, buffersOf(decoder, at, words)]));
  const route = (origin: Origin): Route | undefined => {
    const { key } = origin;
    const all = decoders.get(origin.decoder) ?? decoders.get('*') ?? [];
    const buffers = all.filter((buffer) => typeof key === 'number' || !buffer.needsNumericKey);
    const buffer =
      buffers.find(({ keys }) => keys.names(key)) ??
      buffers.find(({ keys }) => keys.hasPatternFor(key)) ??
      buffers.find(({ keys }) => keys.takesRest);
    return buffer?.routeOf(origin);
  };
  const files = [...decoders.values()].flat().flatMap((buffer) => buffer.fixedFile ?? []);
  return { usesRawids: true, files: [...new Set(files)], route };
}
