import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { root } from '../support/files.mjs';
import { pages } from './blocks.mjs';

test("the manual's links lead to files that exist", () => {
  const broken = pages.flatMap(({ path, text }) => {
    const prose = text.replace(/```[^]*?```|`[^`\n]*`/g, 'code');
    const targets = prose.match(/(?<=[^\\]\]\()[^\s:#)]+(?=[#)])/g) ?? [];
    return targets.filter((to) => !existsSync(join(root, dirname(path), to))).map((to) => `${path}: ${to}`);
  });
  assert.deepEqual(broken, []);
});
