// Stands in for native/cmake/seal.sh when zig compiles: links objects, archives and zig's C++ library into one object
// in which only the C interface is global. Usage: seal.mjs SYSTEM OUTPUT COMPILER ARGUMENT...
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { run } from '../project.mjs';
import { localiseSymbols } from './elf.mjs';
import { findZig } from './zig.mjs';

const [output, compiler, ...inputs] = process.argv.slice(3).filter((word) => !word.startsWith('-'));

// The archives lie in zig's cache, under names that only its linker's command line shows.
const { stderr } = spawnSync(compiler, ['-v', '-shared', ...inputs, '-o', `${output}.so`], { encoding: 'utf8' });
const runtime = stderr.split('\n').findLast((line) => line.includes('libc++abi.a'));
const archives = runtime?.match(/(?<= )\/(?:(?! [/-]).)*\/lib(c\+\+|c\+\+abi|unwind)\.a/g);
if (archives?.length !== 3) throw new Error(`zig did not name its C++ library:\n${stderr}`);

run(findZig(), ['ld.lld', '--relocatable', '--strip-debug', '-o', output, ...inputs, ...archives]);
const object = readFileSync(output);
localiseSymbols(object, /^(FCIO|tmio_|bufio_)/);
writeFileSync(output, object);
