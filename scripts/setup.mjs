// Brings a checkout up to date: dependencies, the addon and the compiled TypeScript.
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildAddon } from './addon.mjs';
import { buildPage } from './page.mjs';
import { root, run } from './project.mjs';

const lock = readFileSync(join(root, 'package-lock.json'), 'utf8');
const stamp = join(root, 'node_modules', '.daqio-lock.json');
if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== lock) {
  console.error('daqio: installing dependencies');
  run('npm', ['ci', '--ignore-scripts', '--include=dev', '--include=optional']);
  writeFileSync(stamp, lock);
}
buildAddon();
// tsc trusts its record of the last build even when the output is gone.
if (!existsSync(join(root, 'dist'))) rmSync(join(root, 'node_modules/.cache/daqio.tsbuildinfo'), { force: true });
run(process.execPath, ['node_modules/typescript/bin/tsc']);
await buildPage();
