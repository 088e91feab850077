// A user's project for the examples to run in: daqio is installed, and there is a file of each kind.
import {
  copyFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { basename, join } from 'node:path';
import { simulate } from 'daqio/fcio';
import { orca } from '../support/fcio.mjs';
import { cliPath, root, scratch } from '../support/files.mjs';
import { batch, configRecord, payload, record } from '../support/rogue.mjs';

export const project = scratch('project');
export const tools = join(project, 'tools');
const samples = join(project, 'samples');

function install() {
  const modules = join(project, 'node_modules');
  for (const folder of [modules, tools, samples]) mkdirSync(folder, { recursive: true });
  for (const name of readdirSync(join(root, 'node_modules'))) {
    symlinkSync(join(root, 'node_modules', name), join(modules, name));
  }
  symlinkSync(root, join(modules, 'daqio'));
  // This npx never turns to the registry.
  writeFileSync(join(tools, 'npx'), '#!/bin/sh\nexec "$@"\n', { mode: 0o755 });
  const viewer = `[ "$1" != view ] || export NODE_OPTIONS=--import=${new URL('interrupt.mjs', import.meta.url)}`;
  writeFileSync(join(tools, 'daqio'), `#!/bin/sh\n${viewer}\nexec "${process.execPath}" "${cliPath}" "$@"\n`, {
    mode: 0o755,
  });
}

function writeSamples() {
  const path = (name) => join(samples, name);
  simulate(path('run.fcio'), { events: 200, fsp: true });
  simulate(path('a.fcio'), { events: 50, seed: 2 });
  simulate(path('b.fcio.zst'), { events: 50, seed: 3 });
  mkdirSync(path('runs'));
  for (const name of ['a.fcio', 'b.fcio.zst']) copyFileSync(path(name), path(`runs/${name}`));
  copyFileSync(join(root, 'examples/raw-tier.yaml'), path('raw-tier.yaml'));

  const recorded = join(root, '../shared/data');
  if (existsSync(recorded)) {
    copyFileSync(join(recorded, 'fcio/th228.fcio'), path('th228.fcio'));
    copyFileSync(join(recorded, 'orca/l200-p14-r004-cal-20250606T010224Z.orca'), path('run.orca'));
  } else {
    simulate(path('th228.fcio'), { channels: 1 });
    const stream = scratch('stream.fcio');
    simulate(stream, { events: 50, streamid: 65537 });
    writeFileSync(path('run.orca'), orca({ 65537: readFileSync(stream) }));
  }

  const frames = (first) => Array.from({ length: 50 }, (_, i) => record(payload(256, first + i)));
  for (const n of [1, 2]) {
    writeFileSync(path(`run.dat.${n}`), Buffer.concat([configRecord(`root:\n  Time: ${n}.5\n`), ...frames(50 * n)]));
  }
  const parts = (seed) => [0, 1, 2].map((tdest) => ({ data: payload(64, seed + tdest), tdest }));
  const batches = Array.from({ length: 20 }, (_, sequence) => record(batch('v1', parts(3 * sequence), { sequence })));
  writeFileSync(path('batched.dat'), Buffer.concat(batches));
}

install();
writeSamples();
let count = 0;

/** A new folder with the sample files, but for those that `code` simulates itself. */
export function folderFor(code) {
  const folder = join(project, `example-${count++}`);
  const simulated = code.match(/(?<=simulate(\('| ))[\w.]+/g) ?? [];
  cpSync(samples, folder, { recursive: true, filter: (path) => !simulated.includes(basename(path)) });
  symlinkSync(join(project, 'node_modules'), join(folder, 'node_modules'));
  return folder;
}
