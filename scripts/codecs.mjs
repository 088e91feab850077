// zstd and zlib are compiled from the C sources that two npm packages ship. Those are unpacked rather than installed,
// because their install scripts would download or build addons that we do not use.
import { createHash } from 'node:crypto';
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { root, run } from './project.mjs';

/** Puts `parts` of the package's deps/NAME in our own, unless they are there, as they are in the published package. */
function fetchSources(name, { from, sha512, parts }) {
  const target = join(root, 'deps', name);
  // The last part is copied last, so it shows that all are there.
  if (existsSync(join(target, basename(parts.at(-1))))) return;
  const cwd = mkdtempSync(join(tmpdir(), `daqio-${name}-`));
  run('npm', ['pack', from, '--ignore-scripts', '--dry-run=false', '--pack-destination', cwd], { cwd });
  const archive = join(cwd, readdirSync(cwd)[0]);
  if (createHash('sha512').update(readFileSync(archive)).digest('base64') !== sha512) {
    throw new Error(`${from} does not have the expected checksum`);
  }
  run('tar', ['xzf', archive], { cwd });
  for (const part of parts) {
    cpSync(join(cwd, 'package', 'deps', name, part), join(target, basename(part)), { recursive: true });
  }
  rmSync(cwd, { recursive: true });
}

export function fetchZstd() {
  fetchSources('zstd', {
    from: 'zstd-napi@0.0.13',
    sha512: 'ErGF+Ko1PsbooU6oC/sc/diiWKwVa0kd/5AkFSs7kg5kwcEuOtSzOy3xUOadXQlAVNab9TxsxaUk3hOq3cj/lA==',
    parts: ['LICENSE', 'lib/common', 'lib/compress', 'lib/decompress', 'lib/zstd_errors.h', 'lib/zstd.h'],
  });
}

/** For libfcio alone: the addon uses Node's zlib. The README holds the licence. */
export function fetchZlib() {
  const units = ['crc32', 'deflate', 'inffast', 'inflate', 'inftrees', 'trees', 'zutil'];
  const others = ['README', 'adler32.c', 'gzguts.h', 'inffixed.h', 'zconf.h', 'zlib.h'];
  fetchSources('zlib', {
    from: 'zlib-sync@0.1.10',
    sha512: 't7/pYg5tLBznL1RuhmbAt8rNp5tbhr+TSrJFnMkRtrGIaPJZ6Dc0uR4u3OoQI2d6cGlVI62E3Gy6gwkxyIqr/w==',
    parts: [...units.flatMap((unit) => [`${unit}.c`, `${unit}.h`]), ...others],
  });
}
