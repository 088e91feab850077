// The public API as it is built now, and as test/api has recorded it.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createProgram } from '../../dist/cli/main.js';
import { filesBelow, root } from '../project.mjs';
import { headerLines } from './c.mjs';
import { flagLines } from './flags.mjs';
import { typeLines } from './types.mjs';

// stage.h is C++, and is compiled into the user's stage. It speaks to daqio through stage_abi.h.
const cHeaders = () => filesBelow(['native/include'], '.h').filter((path) => !path.endsWith('/stage.h'));

/** For each snapshot, a function that gives its lines as of now. */
export const parts = {
  types: () => typeLines(),
  flags: () => flagLines(createProgram()),
  c: () => cHeaders().flatMap((path) => headerLines(readFileSync(join(root, path), 'utf8'))),
};

export const snapshotPath = (part) => join(root, 'test', 'api', `${part}.txt`);
export const recorded = (part) => readFileSync(snapshotPath(part), 'utf8').split('\n').filter(Boolean);

/** TypeScript prints the texts of a union in the order in which it first met them anywhere in the program. */
const withSortedChoices = (line) =>
  line.replace(/"[^"]*"( \| "[^"]*")+/g, (choices) => choices.split(' | ').sort().join(' | '));

/** The lines of `before` that `after` neither has nor implies. */
export function brokenPromises(before, after) {
  const kept = new Set([...after, ...(after.implied ?? [])].map(withSortedChoices));
  return before.filter((line) => !kept.has(withSortedChoices(line)));
}
