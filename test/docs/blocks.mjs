// Finds the examples in the manual.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { filesBelow, root } from '../../scripts/project.mjs';

const KINDS = {
  ts: 'ts',
  typescript: 'ts',
  js: 'js',
  javascript: 'js',
  sh: 'sh',
  bash: 'sh',
  shell: 'sh',
  python: 'python',
};
const DAQIO_COMMAND = /(^|[|;&] *)(\w+=\S+ +)*(npx +)?daqio\b/;

export const pages = ['README.md', 'CONTRIBUTING.md', ...filesBelow(['docs'], '.md')]
  .filter((path) => existsSync(join(root, path)) && !path.startsWith('docs/formats/'))
  .map((path) => ({ path, text: readFileSync(join(root, path), 'utf8') }));

/** The lines that run daqio. The others install things, or need a program of the reader's own. */
function daqioLines(script) {
  const lines = script.replaceAll('\\\n', ' ').split('\n');
  return lines.map((line) => line.trim().replace(/^\$ /, '')).filter((line) => DAQIO_COMMAND.test(line.split('#')[0]));
}

/**
 * Each block of a page that can run, as `{ place, kind, code }`. A block whose first line is a comment with a file's name
 * is in the `files` of the blocks after it. A Python block has the shell block before it as its `setUp`.
 */
export function examplesOf({ path, text }) {
  const examples = [];
  let files;
  for (const { 2: language, 3: block, index } of text.matchAll(/^( *)```(\w*).*\n([^]*?)^\1```$/gm)) {
    const kind = KINDS[language];
    const code = kind === 'sh' ? daqioLines(block).join('\n') : block;
    if (!kind || !code) continue;
    const setUp = kind === 'python' && examples.findLast((one) => one.kind === 'sh').code;
    const place = `${path}:${text.slice(0, index).split('\n').length}`;
    examples.push({ place, kind, code, ...(files && { files }), ...(setUp && { setUp }) });
    const name = /^\/\/ (\w+\.mjs)\n/.exec(code)?.[1];
    if (name) files = { ...files, [name]: code };
  }
  return examples;
}
