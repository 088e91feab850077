// The offsets and enums that C++ and TypeScript share stand in both languages.
import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { test } from 'node:test';
import { root } from '../support/files.mjs';

const folder = join(root, 'dist', 'native');
const require = createRequire(import.meta.url);

test('every enum in lib/native has the members and values that the addon has', () => {
  const modules = readdirSync(folder).filter((name) => name.endsWith('.js') && name !== 'index.js');
  const enums = modules.flatMap((name) => Object.entries(require(join(folder, name))));
  // A compiled enum also maps each number back to its name.
  const forwardOf = (members) => Object.fromEntries(Object.entries(members).filter(([, n]) => typeof n === 'number'));
  assert.deepEqual(
    Object.fromEntries(enums.map(([name, members]) => [name, forwardOf(members)])),
    require(join(folder, 'index.js')).native.layouts,
  );
});
