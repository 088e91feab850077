import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cliPath, scratch } from './files.mjs';

/** Runs a shell script that must succeed, in which `daqio` is our command line, and returns its output. */
export function shell(script, ...args) {
  const env = { ...process.env, DAQIO_NODE: process.execPath, DAQIO_CLI: cliPath };
  const prelude = 'daqio() { "$DAQIO_NODE" "$DAQIO_CLI" "$@"; }; ';
  const result = spawnSync('sh', ['-ec', prelude + script, 'sh', ...args], {
    encoding: 'utf8',
    env,
    maxBuffer: 2 ** 28,
  });
  assert.equal(result.status, 0, `${script}\n${result.stdout}${result.stderr}`);
  return result.stdout;
}

/** Builds a program with libfcio as a user would, and returns its path. */
export function compile(source, { compiler = 'cc -std=c99 -O2', flags = 'daqio config --cflags --libs' } = {}) {
  const program = scratch('program');
  const command = `${compiler} -Wall -Wextra -pedantic -Werror "$1" -x none -o "$2"`;
  // eval undoes the escapes, in case the checkout's path has spaces.
  shell(`flags=$(${flags}); eval '${command}' "$flags"`, source, program);
  return program;
}
