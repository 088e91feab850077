// Finds the examples in the manual.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { filesBelow, root } from '../../scripts/project.mjs';

const KINDS = { ts: 'ts', typescript: 'ts', js: 'js', javascript: 'js', sh: 'sh', bash: 'sh', shell: 'sh' };
const DAQIO_COMMAND = /(^|[|;&] *)(\w+=\S+ +)*(npx +)?daqio\b/;

export const pages = ['README.md', 'CONTRIBUTING.md', ...filesBelow(['docs'], '.md')]
  .filter((path) => existsSync(join(root, path)) && !path.startsWith('docs/formats/'))
  .map((path) => ({ path, text: readFileSync(join(root, path), 'utf8') }));

/** The lines that run daqio. The others install things, or need a program of the reader's own. */
function daqioLines(script) {
  const lines = script.replaceAll('\\\n', ' ').split('\n');
  return lines.map((line) => line.trim().replace(/^\$ /, '')).filter((line) => DAQIO_COMMAND.test(line.split('#')[0]));
}

/** Each block of a page that can run, as `{ place, kind, code }`. */
export function examplesOf({ path, text }) {
  return [...text.matchAll(/^( *)```(\w*).*\n([^]*?)^\1```$/gm)]
    .map(({ 2: language, 3: code, index }) => ({
      place: `${path}:${text.slice(0, index).split('\n').length}`,
      kind: KINDS[language],
      code: KINDS[language] === 'sh' ? daqioLines(code).join('\n') : code,
    }))
    .filter(({ kind, code }) => kind && code);
}
