// What the tests of the tasks share.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { copy } from 'daqio';
import { scratch } from '../support/files.mjs';
import { record } from '../support/rogue.mjs';

/** A new folder with these files in it. Returns a function that gives the path of a name in it. */
export function folderWith(files = {}) {
  const folder = scratch('folder');
  mkdirSync(folder);
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(folder, name), bytes);
  return (name = '') => join(folder, name);
}

/** A Rogue record whose payload is its number. */
export const numbered = (number) => record(Buffer.from(Uint32Array.of(number).buffer));

/** The files of a split run, where each segment holds its own number. */
export const splitRun = (numbers, stem = 'run.dat') =>
  Object.fromEntries(numbers.map((number) => [`${stem}.${number}`, numbered(number)]));

/** Calls a task with hooks, and returns its result, its warnings and the codes of its damage. */
export async function heard(call) {
  const [warnings, damage] = [[], []];
  const result = await call({ onWarning: (text) => warnings.push(text), onDamage: ({ code }) => damage.push(code) });
  return { result, warnings, damage };
}

/** Copies to a new file, and adds that file's path and bytes to what `heard` returns. */
export async function copied(inputs, options = {}, name = 'out') {
  const path = scratch(name);
  const outcome = await heard((hooks) => copy(inputs, path, { ...hooks, ...options }));
  return { ...outcome, path, bytes: readFileSync(path) };
}
