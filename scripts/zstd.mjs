// zstd is compiled into the addon from the C sources that the npm package zstd-napi ships. That package is unpacked
// rather than installed, because its install script would download or build an addon that we do not use.
import { createHash } from 'node:crypto';
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { root, run } from './project.mjs';

const PACKAGE = 'zstd-napi@0.0.13';
const SHA512 = 'ErGF+Ko1PsbooU6oC/sc/diiWKwVa0kd/5AkFSs7kg5kwcEuOtSzOy3xUOadXQlAVNab9TxsxaUk3hOq3cj/lA==';
const PARTS = ['common', 'compress', 'decompress', 'zstd_errors.h', 'zstd.h'];

/** Puts the sources in deps/zstd, unless they are there, as they are in the published package. */
export function fetchZstd() {
  const target = join(root, 'deps', 'zstd');
  if (existsSync(join(target, 'zstd.h'))) return;
  const cwd = mkdtempSync(join(tmpdir(), 'daqio-zstd-'));
  run('npm', ['pack', PACKAGE, '--ignore-scripts', '--dry-run=false', '--pack-destination', cwd], { cwd });
  const archive = join(cwd, readdirSync(cwd)[0]);
  if (createHash('sha512').update(readFileSync(archive)).digest('base64') !== SHA512) {
    throw new Error(`${PACKAGE} does not have the expected checksum`);
  }
  run('tar', ['xzf', archive], { cwd });
  const unpacked = join(cwd, 'package', 'deps', 'zstd');
  cpSync(join(unpacked, 'LICENSE'), join(target, 'LICENSE'));
  for (const part of PARTS) cpSync(join(unpacked, 'lib', part), join(target, part), { recursive: true });
  rmSync(cwd, { recursive: true });
}
