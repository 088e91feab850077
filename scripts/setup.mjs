// Brings a checkout up to date: dependencies, the addon and the compiled TypeScript.
// With --portable, it makes what every package holds: the codecs' sources in place of the addon.
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildAddon } from './addon.mjs';
import { fetchZlib, fetchZstd } from './codecs.mjs';
import { buildPage } from './page.mjs';
import { root, run } from './project.mjs';

const isPortable = process.argv.includes('--portable');
const lock = readFileSync(join(root, 'package-lock.json'), 'utf8');
const stamp = join(root, 'node_modules', '.daqio-lock.json');
// npm prepares a checkout right after it has installed the dependencies itself.
const isJustInstalled =
  process.env.npm_lifecycle_event === 'prepare' && existsSync(join(root, 'node_modules/typescript'));
if (!isJustInstalled && (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== lock)) {
  console.error('daqio: installing dependencies');
  run('npm', ['ci', '--ignore-scripts', '--include=dev', '--include=optional', '--dry-run=false']);
  writeFileSync(stamp, lock);
}
if (isPortable) {
  fetchZstd();
  fetchZlib();
} else buildAddon();
// tsc trusts its record of the last build even when the output is gone.
if (!existsSync(join(root, 'dist'))) rmSync(join(root, 'node_modules/.cache/daqio.tsbuildinfo'), { force: true });
run(process.execPath, ['node_modules/typescript/bin/tsc']);
await buildPage();
