import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { native } from '../../dist/native/index.js';
import { root } from '../support/files.mjs';

test('lib/fcio/scan/fields.ts describes exactly the fields of native/scan/fields.cc, with their types', () => {
  const source = readFileSync(join(root, 'lib/fcio/scan/fields.ts'), 'utf8');
  const declared = (name) => {
    const [body] = new RegExp(`interface ${name}\\b.*?\\n}`, 's').exec(source);
    return Object.fromEntries(Array.from(body.matchAll(/\*\/\n {2}(\w+): (\w+);/g), (match) => match.slice(1)));
  };
  const inAddon = (isOfPulse) => {
    const fields = native.scanFields.filter(({ pulseParameters }) => pulseParameters.length > 0 === isOfPulse);
    return Object.fromEntries(fields.map(({ name, type }) => [name, name === 'waveform' ? 'Matrix' : type]));
  };
  assert.deepEqual(declared('ScanColumns'), inAddon(false));
  assert.deepEqual(declared('PulseColumns'), inAddon(true));
});
