// Fills prebuilds/ afresh, for every platform or for those in $DAQIO_TARGETS.
import { spawn } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { fetchZlib, fetchZstd } from '../codecs.mjs';
import { root } from '../project.mjs';
import { findZig, TARGETS } from './zig.mjs';

const targets = process.env.DAQIO_TARGETS?.split(',') ?? Object.keys(TARGETS);
if (!targets.every((target) => Object.hasOwn(TARGETS, target))) {
  throw new Error(`DAQIO_TARGETS takes some of ${Object.keys(TARGETS).join(',')}, but is '${targets.join(',')}'`);
}

// What the targets share comes first, so that they do not race for it.
findZig();
fetchZstd();
fetchZlib();
rmSync(join(root, 'prebuilds'), { recursive: true, force: true });

console.error(`daqio: compiling for ${targets.join(', ')} (a few minutes)`);
// A release must not depend on the flags of whoever packs it.
const env = { ...process.env, CFLAGS: '', CXXFLAGS: '', CPPFLAGS: '', LDFLAGS: '' };
for (const target of targets) {
  // Standard output is npm's, for the name of the tarball.
  const build = spawn(process.execPath, ['scripts/prebuild/target.mjs', target], { cwd: root, env, stdio: [0, 2, 2] });
  build.on('exit', (status) => (process.exitCode ||= status ?? 1));
}
