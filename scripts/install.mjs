// npm's install step: compiles the addon only where no prebuilt binary loads.
import { spawnSync } from 'node:child_process';
import { buildAddon } from './addon.mjs';
import { root } from './project.mjs';

const probe = spawnSync(process.execPath, ['-e', "require('node-gyp-build')('.')"], { cwd: root });
if (probe.status !== 0 || process.env.npm_config_build_from_source === 'true') buildAddon();
