// zig is the compiler of the prebuilds: clang, with the headers of every target and a C++ library that it links in.
import { existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { run } from '../project.mjs';

const VERSION = '0.13.0.post1';

/** zig's name for each platform, with the oldest system that the binaries run on. */
export const TARGETS = {
  'linux-x64': 'x86_64-linux-gnu.2.28',
  'linux-arm64': 'aarch64-linux-gnu.2.28',
  'darwin-arm64': 'aarch64-macos.11.0',
};

/** Downloads that every checkout shares. */
export const cacheFolder = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'daqio');

/** The path of zig, which is installed from PyPI on first use. */
export function findZig() {
  const venv = join(cacheFolder, `zig-${VERSION}`);
  const link = join(venv, 'bin', 'zig');
  if (existsSync(link)) return link;
  console.error('daqio: installing zig');
  const python = join(venv, 'bin', 'python');
  run('python3', ['-m', 'venv', '--clear', venv]);
  run(python, ['-m', 'pip', 'install', '--no-compile', `ziglang==${VERSION}`]);
  const module = run(python, ['-c', 'import ziglang; print(ziglang.__file__)']).trim();
  symlinkSync(join(dirname(module), 'zig'), link);
  return link;
}

export const quote = (word) => `'${word.replaceAll("'", `'\\''`)}'`;

/** Writes a shell script, since make and CMake want each tool as one word. */
export function writeTool(path, script) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  return path;
}

/** Writes the compilers and archivers for `target` into `folder`, and returns their paths. */
export function writeToolchain(target, folder) {
  const zig = quote(findZig());
  // zig builds its C++ library anew for each mix of these, so every command gets the same.
  const flags = `-target ${TARGETS[target]} -O2 -s -fPIC -fomit-frame-pointer -fno-lto`;
  // zig turns -O3 into -O2, and forbids 512-bit registers even in the functions that ask for them.
  const forClang = ['-O3', ...(target.endsWith('x64') ? ['-target-feature', '+evex512'] : [])];
  return {
    cc: writeTool(join(folder, 'cc'), `exec ${zig} cc ${flags} "$@"`),
    cxx: writeTool(
      join(folder, 'c++'),
      `exec ${zig} c++ ${flags} ${forClang.map((word) => `-Xclang ${word}`).join(' ')} "$@"`,
    ),
    ar: writeTool(join(folder, 'ar'), `exec ${zig} ar "$@"`),
    ranlib: writeTool(join(folder, 'ranlib'), `exec ${zig} ranlib "$@"`),
  };
}
