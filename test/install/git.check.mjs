import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { install, inWork, isFull } from './support.mjs';
import { checkUsage } from './usage.mjs';

// Optimising takes most of the time, and the checkout's own build has already done it with the same recipe.
const unoptimised = { CFLAGS: '-O0 -DZSTD_NO_INLINE', CXXFLAGS: '-O0', CMAKE_BUILD_TYPE: 'None' };
const env = isFull ? {} : unoptimised;

test('from a git URL, the addon and libfcio are built from source', async (context) => {
  const cwd = await install('git', [`git+${pathToFileURL(inWork('repository'))}`, '--omit=optional'], env);
  assert.ok(!existsSync(join(cwd, 'node_modules/daqio/prebuilds')));
  await checkUsage(context, cwd, env);
});
