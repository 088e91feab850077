// Builds targets of native/CMakeLists.txt in build/cmake/NAME.
// Usage: cmake.mjs [NAME [OPTION=VALUE...] [TARGET...]]; with no NAME it only fills deps/.
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { fetchZlib, fetchZstd } from './codecs.mjs';
import { root, run } from './project.mjs';

/** cmake-js picks the generator and the toolset. An installed package lacks it, and takes CMake's defaults. */
async function configureCommand(directory, out) {
  let CMake;
  try {
    ({ CMake } = createRequire(import.meta.url)('cmake-js'));
  } catch {
    return ['cmake', directory];
  }
  // With isNodeApi it wants no download of Node's headers, which nothing here includes.
  return new CMake({ directory, out, isNodeApi: true, noLog: true }).getConfigureCommand();
}

/** CMake refuses a build folder that was made under another path. */
function forgetIfMoved(out) {
  const cache = join(out, 'CMakeCache.txt');
  if (!existsSync(cache) || readFileSync(cache, 'utf8').includes(`CMAKE_CACHEFILE_DIR:INTERNAL=${out}\n`)) return;
  rmSync(out, { recursive: true });
}

fetchZstd();
fetchZlib();
const [name, ...words] = process.argv.slice(2);
if (name) {
  const out = join(root, 'build', 'cmake', name);
  const options = words.filter((word) => word.includes('=')).map((word) => `-D${word}`);
  const targets = words.filter((word) => !word.includes('=')).flatMap((word) => ['--target', word]);
  forgetIfMoved(out);
  const [cmake, ...args] = await configureCommand(join(root, 'native'), out);
  run(cmake, [...args, '-B', out, ...options]);
  run(cmake, ['--build', out, '--parallel', String(availableParallelism()), ...targets]);
}
