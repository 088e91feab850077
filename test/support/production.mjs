// The Python environment that .ci/python-production makes.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { root } from './files.mjs';

export const productionPython = join(root, '.venv', 'production', 'bin', 'python');

/** Runs a script of test/peers on JSON, and returns what it answers. */
export function askPython(script, request) {
  // For these small files, optimising takes longer than it saves.
  const env = { ...process.env, NUMBA_OPT: '0' };
  const settings = { input: JSON.stringify(request), encoding: 'utf8', env, maxBuffer: 2 ** 28 };
  const { status, stdout, stderr, error } = spawnSync(productionPython, [join(root, 'test/peers', script)], settings);
  assert.equal(status, 0, error ?? stderr);
  return JSON.parse(stdout.trim().split('\n').at(-1));
}
