// Fails if docs/api is not what the doc comments give.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { root } from '../project.mjs';
import { writeReference } from './reference.mjs';

await writeReference(join(root, 'build', 'api'));
if (spawnSync('diff', ['-ru', 'docs/api', 'build/api'], { cwd: root, stdio: 'inherit' }).status !== 0) {
  console.error('docs/api is out of date: run "npm run api"');
  process.exitCode = 1;
}
