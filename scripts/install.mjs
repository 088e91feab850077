// npm's install step: compiles the addon only where no prebuilt binary loads.
import { spawnSync } from 'node:child_process';
import { buildAddon } from './addon.mjs';
import { isCheckout, root } from './project.mjs';

function needsCompiling() {
  // For a git URL, npm installs a clone only to pack it, and then runs this step again in the package.
  if (isCheckout) return !process.env._PACOTE_NO_PREPARE_;
  if (process.env.DAQIO_BUILD_FROM_SOURCE || process.env.npm_config_build_from_source === 'true') return true;
  return spawnSync(process.execPath, ['-e', "require('node-gyp-build')('.')"], { cwd: root }).status !== 0;
}

function explainFailure(status) {
  if (status === 0) return;
  console.error(
    `daqio could not compile its addon for ${process.platform}-${process.arch}. ` +
      'That needs a C++20 compiler (such as GCC 12), make and Python 3. CXX names the compiler to use.',
  );
}

if (needsCompiling()) {
  process.on('exit', explainFailure);
  buildAddon();
}
