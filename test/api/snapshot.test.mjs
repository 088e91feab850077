// Public names are promises. Additions pass; `npm run api` records them.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Command } from 'commander';
import { headerLines } from '../../scripts/api/c.mjs';
import { flagLines } from '../../scripts/api/flags.mjs';
import { brokenPromises, parts, recorded } from '../../scripts/api/snapshot.mjs';
import { typeLines } from '../../scripts/api/types.mjs';
import { scratch } from '../support/files.mjs';

for (const [part, describe] of Object.entries(parts)) {
  test(`nothing in test/api/${part}.txt is removed or changed`, () => {
    const broken = brokenPromises(recorded(part), describe());
    assert.ok(broken.length === 0, `These promises to users no longer hold:\n${broken.join('\n')}`);
  });
}

/** Each edit is `[old text, new text]` in `source`. */
function assertJudges(describe, source, { additions, breaks }) {
  const before = describe(source);
  const broken = ([old, replacement]) => brokenPromises(before, describe(source.replace(old, replacement)));
  for (const edit of additions) assert.deepEqual(broken(edit), [], edit[1]);
  for (const edit of breaks) assert.notDeepEqual(broken(edit), [], edit[1]);
}

test('the snapshot of types tells a break from an addition', () => {
  const source = `
    type Mode = 'a' | 'b';
    interface Hidden { depth?: number }
    declare class Base { close(): void }
    export declare class Reader extends Base { size: number; seek(n: number, mode?: Mode): void; set(o: Hidden): void }
    export {};`;
  const describe = (text) => typeLines({ module: scratch('module.d.ts', text) }, { lib: ['lib.es5.d.ts'], types: [] });
  assertJudges(describe, source, {
    additions: [
      ["'b'", "'b' | 'c'"],
      ['mode?: Mode', 'mode?: Mode, more?: string'],
      ['depth?: number', 'depth?: number; width?: number'],
      ['o: Hidden', 'o: Hidden | string'],
      ['close(): void', 'close(): Promise<void>'],
    ],
    breaks: [
      ["'b'", "'c'"],
      ['mode?:', 'mode:'],
      ['mode?: Mode', 'mode: Mode, more: string'],
      ['depth?: number', 'depth?: bigint'],
      ['close(): void', ''],
      ['o: Hidden', 'o: string | number'],
      ['size', 'readonly size'],
      [/export (declare[^]*)export {}/, '$1 export type { Reader }'],
    ],
  });
});

test('the snapshot of flags tells a break from an addition', () => {
  const describe = (text) => {
    const command = new Command('tool');
    for (const word of text.split(', ')) command[word.startsWith('-') ? 'option' : 'argument'](word);
    return flagLines(command);
  };
  assertJudges(describe, '<in>, --json, --rate <hz>', {
    additions: [
      ['--json', '[out], --json, --csv'],
      ['<in>', '<in...>'],
    ],
    breaks: [
      ['--json', '--ndjson'],
      ['--json', '--json <style>'],
      ['<in>', '<in>, <out>'],
    ],
  });
});

test('the snapshot of C tells a break from an addition', () => {
  const source = '#define MAX 4\ntypedef enum { A = 1 } Tag;\ntypedef struct { int a; int b; } Data;\nint get(int n);';
  assertJudges(headerLines, source, {
    additions: [
      ['A = 1', 'A = 1, B = 2'],
      ['int a;', '__extension__ union { int a; int alias; };'],
      ['int get', 'int put(void); /* new */ int get'],
    ],
    breaks: [
      ['MAX 4', 'MAX 5'],
      ['A = 1', 'A = 2'],
      ['int a; int b;', 'int b; int a;'],
      ['int b;', 'int b; int c;'],
      ['int n', 'long n'],
    ],
  });
});
