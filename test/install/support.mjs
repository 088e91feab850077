// What the checks of the packed package share. test/install/run.mjs makes the folder that they work in.
import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { cacheFolder } from '../../scripts/prebuild/zig.mjs';
import { root } from '../../scripts/project.mjs';

export const NODES = ['20.20.2', '22.24.0', '24.23.0'];
export const ARM_NODE = '22.24.0';
export const isFull = process.env.DAQIO_FULL === '1';

/** Outside the checkout: `repository`, a fresh clone, `daqio.tgz`, which it packed, and that unpacked as `package`. */
export const inWork = (...parts) => join(process.env.DAQIO_WORK, ...parts);

/** Runs a bash script as a user would, with none of the settings of the npm or the test runner above it. */
export async function shell(script, { args = [], cwd = inWork(), node, env } = {}) {
  const own = Object.entries(process.env).filter(([name]) => !/^(npm_(package|lifecycle)|NODE_TEST)/.test(name));
  const PATH = [...(node ? [dirname(node)] : []), process.env.PATH].join(delimiter);
  const options = { cwd, env: { ...Object.fromEntries(own), PATH, ...env }, maxBuffer: 2 ** 28 };
  try {
    return (await promisify(execFile)('bash', ['-eo', 'pipefail', '-c', script, 'bash', ...args], options)).stdout;
  } catch (error) {
    throw new Error(error.message + error.stdout, { cause: error });
  }
}

/** The path of a Node for Linux, from npm. */
export async function fetchNode(version, arch = process.arch) {
  const folder = join(cacheFolder, `node-${version}-${arch}`);
  if (!existsSync(folder)) {
    mkdirSync(cacheFolder, { recursive: true });
    const cwd = mkdtempSync(`${folder}-`);
    await shell(`tar xzf "$(npm pack --silent node-linux-${arch}@${version})" package/bin/node`, { cwd });
    renameSync(join(cwd, 'package', 'bin'), folder);
    rmSync(cwd, { recursive: true });
  }
  return join(folder, 'node');
}

/** A new project with the programs of test/install/consumer, in which `npm install ...args` has run. */
export async function install(name, args, env) {
  const cwd = inWork(name);
  cpSync(join(root, 'test/install/consumer'), cwd, { recursive: true });
  writeFileSync(join(cwd, 'package.json'), '{ "private": true }\n');
  await shell('npm install --no-audit --no-fund --prefer-offline @types/node@20 "$@"', { args, cwd, env });
  return cwd;
}

/** Runs each group of the conformance checks on the package that is installed in `cwd`. */
export async function conform(context, cwd, node) {
  if (!existsSync(join(root, '../shared'))) return context.skip('it needs ../shared');
  for (const group of ['fcio', 'orca', 'rogue', 'stream']) {
    const args = [join(root, '../shared/checks/conformance.mjs'), group];
    context.diagnostic(`${group}: ${(await shell('node "$@"', { args, cwd, node })).trim()}`);
  }
}
