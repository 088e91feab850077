// Builds libfcio into build/libfcio, if its sources have changed.
import { mkdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { filesBelow, root, run } from './project.mjs';

const prefix = join(root, 'build', 'libfcio');
const stamp = join(root, 'build', 'libfcio.stamp');
const lock = join(root, 'build', 'libfcio.lock');

function isCurrent() {
  const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const folders = ['capi', 'cmake', 'fcio', 'include', 'io'].map((name) => `native/${name}`);
  const sources = [...filesBelow(folders, ''), 'native/CMakeLists.txt'];
  const builtAt = modified(join(prefix, 'lib', 'libfcio.a')) && modified(stamp);
  return sources.every((path) => modified(join(root, path)) < builtAt);
}

function isLockAbandoned() {
  try {
    const pid = Number(readFileSync(lock, 'utf8'));
    if (pid > 0) process.kill(pid, 0);
    return pid === 0 && Date.now() - statSync(lock).mtimeMs > 10_000;
  } catch (error) {
    return error.code === 'ESRCH';
  }
}

/** `make -j` asks for the flags many times at once. */
async function takeLock() {
  mkdirSync(join(root, 'build'), { recursive: true });
  for (;;) {
    try {
      writeFileSync(lock, String(process.pid), { flag: 'wx' });
      return process.on('exit', () => rmSync(lock, { force: true }));
    } catch (error) {
      if (error.code !== 'EEXIST') throw error;
    }
    if (isLockAbandoned()) rmSync(lock, { force: true });
    await sleep(200);
  }
}

if (!isCurrent()) await takeLock();
if (!isCurrent()) {
  console.error('daqio: compiling libfcio (up to a minute the first time)');
  const startedAt = new Date();
  run(process.execPath, ['scripts/cmake.mjs', 'release', `CMAKE_INSTALL_PREFIX=${prefix}`, 'install']);
  writeFileSync(stamp, '');
  utimesSync(stamp, startedAt, startedAt);
}
