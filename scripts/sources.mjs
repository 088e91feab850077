// Lists sources for binding.gyp, which has no wildcards. Usage: sources.mjs zstd | FOLDER...
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { filesBelow } from './project.mjs';

/** Most of a file's compile time goes to the standard headers, so each folder of native/ is compiled as one file. */
function joinedSource(folder) {
  const path = `build/joined/${folder}.cc`;
  const includes = filesBelow([`native/${folder}`], '.cc').map((file) => `#include "../../${file}"\n`);
  mkdirSync('build/joined', { recursive: true });
  // An unchanged file keeps its date, for make.
  if (!existsSync(path) || readFileSync(path, 'utf8') !== includes.join('')) writeFileSync(path, includes.join(''));
  return path;
}

const names = process.argv.slice(2);
console.log((names[0] === 'zstd' ? filesBelow(['deps/zstd'], '.c') : names.map(joinedSource)).join('\n'));
