// Builds prebuilds/TARGET. CMake compiles the core once, for both libfcio and the addon. Usage: target.mjs TARGET
import { mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { nodeGypCommand } from '../addon.mjs';
import { root, run } from '../project.mjs';
import { quote, writeTool, writeToolchain } from './zig.mjs';

const target = process.argv[2];
const [platform, arch] = target.split('-');
const isLinux = platform === 'linux';
const folder = join(root, 'build', 'prebuild', target);
const tools = writeToolchain(target, join(folder, 'tools'));

function buildCore() {
  const options = {
    // For macOS it only compiles archives, and under that name it would look for Apple's tools.
    CMAKE_SYSTEM_NAME: 'Linux',
    CMAKE_C_COMPILER: tools.cc,
    CMAKE_CXX_COMPILER: tools.cxx,
    CMAKE_AR: tools.ar,
    CMAKE_RANLIB: tools.ranlib,
    CMAKE_TRY_COMPILE_TARGET_TYPE: 'STATIC_LIBRARY',
    CMAKE_LINK_DEPENDS_USE_LINKER: 'OFF',
    CMAKE_SKIP_RPATH: 'ON',
    CMAKE_INSTALL_PREFIX: join(root, 'prebuilds', target, 'libfcio'),
    DAQIO_ALL_LEVELS: 'ON',
    DAQIO_SEAL: `${process.execPath};${join(root, 'scripts/prebuild/seal.mjs')}`,
  };
  const settings = Object.entries(options).map(([name, value]) => `${name}=${value}`);
  // Only Apple's linker can seal a libfcio.a for macOS, so there libfcio is built on first use.
  const products = ['daqio_scan', 'daqio_rogue', ...(isLinux ? ['install'] : [])];
  run(process.execPath, ['scripts/cmake.mjs', target, ...settings, ...products]);
  return join(root, 'build', 'cmake', target);
}

/** Links as little of the C++ library into view as Node needs: nothing but the addon's entry. */
function linkFlags() {
  if (!isLinux) return '-undefined dynamic_lookup -Wl,-dead_strip';
  const exports = join(folder, 'exports.map');
  writeFileSync(exports, '{ global: napi_register_module_v1; node_api_module_get_api_version_v1; local: *; };\n');
  return quote(`-Wl,--version-script=${exports}`);
}

function buildAddon(core) {
  // prebuildify empties build/, so it works in a stand-in for the checkout.
  const cwd = join(folder, 'project');
  rmSync(cwd, { recursive: true, force: true });
  mkdirSync(cwd);
  for (const name of ['binding.gyp', 'deps', 'lib', 'native', 'scripts'])
    symlinkSync(join(root, name), join(cwd, name));

  const nodeGyp = [...nodeGypCommand(), `--core=${core}`].map(quote).join(' ');
  const env = {
    ...process.env,
    CC: tools.cc,
    CXX: tools.cxx,
    LINK: writeTool(join(folder, 'tools/link'), `exec ${quote(tools.cxx)} ${linkFlags()} "$@"`),
    PREBUILD_NODE_GYP: writeTool(join(folder, 'tools/node-gyp'), `exec ${nodeGyp} "$@" -- -f make-linux`),
  };
  const options = ['--napi', '--name=daqio', `--platform=${platform}`, `--arch=${arch}`, `--out=${root}`];
  const prebuildify = join(root, 'node_modules/prebuildify/bin.js');
  const libc = isLinux ? ['--tag-libc', '--libc=glibc'] : [];
  run(process.execPath, [prebuildify, ...options, `--target=${process.versions.node}`, ...libc], { cwd, env });
}

buildAddon(buildCore());
