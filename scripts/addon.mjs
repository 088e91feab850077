import { existsSync, readFileSync, realpathSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { filesBelow, root, run } from './project.mjs';
import { fetchZstd } from './codecs.mjs';

/** The folder that holds the running Node's `include`, if its headers are installed. */
export function nodeFolder() {
  const folder = dirname(dirname(realpathSync(process.execPath)));
  return existsSync(join(folder, 'include', 'node', 'common.gypi')) ? folder : undefined;
}

/** The words that start node-gyp. With Node's own headers it needs no download. */
export function nodeGypCommand() {
  // npm names its own node-gyp to the scripts that it runs.
  const script =
    process.env.npm_config_node_gyp ??
    join(run('npm', ['root', '--global']).trim(), 'npm/node_modules/node-gyp/bin/node-gyp.js');
  return [process.execPath, script, ...(nodeFolder() ? [`--nodedir=${nodeFolder()}`] : [])];
}

function nodeGyp(...args) {
  const [node, ...words] = nodeGypCommand();
  run(node, [...words, ...args]);
}

/** Compiles the addon into build/Release, if its sources have changed. */
export function buildAddon() {
  fetchZstd();
  const sources = filesBelow(['native'], '');
  const stamp = join(root, 'build', 'sources.txt');
  // The generated Makefile holds relative paths, so a checkout that has been moved is configured again.
  const recipe = `${root}\n${readFileSync(join(root, 'binding.gyp'), 'utf8')}${sources.join('\n')}`;
  const isConfigured = existsSync(stamp) && readFileSync(stamp, 'utf8') === recipe;
  const builtAt = statSync(join(root, 'build/Release/daqio.node'), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (isConfigured && sources.every((path) => statSync(join(root, path)).mtimeMs < builtAt)) return;
  console.error('daqio: compiling the addon (about a minute)');
  if (!isConfigured) nodeGyp('configure');
  nodeGyp('build', '--jobs=max');
  writeFileSync(stamp, recipe);
}
