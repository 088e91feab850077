// Packs a fresh clone outside the checkout, and runs test/install/*.check.mjs, or those named, on the result.
// It needs Linux on x64, binutils, and Debian's qemu-user and libstdc++6-arm64-cross.
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { filesBelow, root, run } from '../../scripts/project.mjs';
import { ARM_NODE, fetchNode, inWork, isFull, NODES, shell } from './support.mjs';

async function pack() {
  // The files as they are now, so that a change can be checked before it is committed.
  const clone = `mkdir repository
    git -C "$1" ls-files -z --cached --others --exclude-standard |
      tar c -C "$1" --null --ignore-failed-read -T - | tar x -C repository
    cd repository && git init -q && git add -A && git -c user.name=test -c user.email=test@localhost commit -qm test`;
  await shell(clone, { args: [root] });
  // Nothing here can run the binary for macOS, and it takes a third of the time.
  const env = { DAQIO_TARGETS: isFull ? undefined : 'linux-x64,linux-arm64' };
  await shell('mv "$(npm pack | tail -1)" ../daqio.tgz', { cwd: inWork('repository'), env });
  await shell('tar xzf daqio.tgz');
}

// To keep the package for another run, set DAQIO_WORK to an empty folder.
if (!process.env.DAQIO_WORK) {
  process.env.DAQIO_WORK = mkdtempSync(join(tmpdir(), 'daqio-install-'));
  process.on('exit', () => rmSync(inWork(), { recursive: true, force: true }));
}
const nodes = [...NODES.map((version) => fetchNode(version)), fetchNode(ARM_NODE, 'arm64')];
await Promise.all([existsSync(inWork('package')) || pack(), ...nodes]);

const words = process.argv.slice(2);
const checks = filesBelow(['test/install'], '.check.mjs');
const chosen = checks.filter((path) => words.length === 0 || words.some((word) => path.includes(word)));
run(process.execPath, ['--test', '--test-concurrency=2', '--test-reporter=spec', ...chosen], { stdio: 'inherit' });
