// The prebuilds on processors that this machine is not, under qemu-user.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { quote, writeTool, writeToolchain } from '../../scripts/prebuild/zig.mjs';
import { ARM_NODE, conform, fetchNode, install, inWork, shell } from './support.mjs';
import { SIMULATE, TRACES } from './usage.mjs';

const QEMU = 'qemu-aarch64 -cpu neoverse-n1 -L /usr/aarch64-linux-gnu';
const cwd = await install('emulated', [inWork('daqio.tgz'), '--ignore-scripts', '--omit=optional']);
const node = writeTool(join(cwd, 'arm64/node'), `exec ${QEMU} ${quote(await fetchNode(ARM_NODE, 'arm64'))} "$@"`);
await shell(`npx --no daqio ${SIMULATE}`, { cwd });
const KERNELS = `-p "require('./node_modules/daqio/dist/native').native.kernels.join()"`;

test('arm64 conforms', async (context) => {
  assert.equal(await shell(`node ${KERNELS}`, { cwd, node }), 'neon,plain\n');
  await conform(context, cwd, node);
});

test("arm64's vector kernels agree with the plain formulas", async () => {
  // The clone has no build of its own, so it loads the prebuilds that it packed.
  const script = 'node --test-reporter=tap --test-name-pattern="kernel agrees" test/fcio/scan.test.mjs';
  assert.match(await shell(script, { cwd: inWork('repository'), node }), /^ok \d+ - the neon kernel [^#]*$/m);
});

test("a C program for arm64's glibc 2.28 links with each libfcio, and runs", async () => {
  const { cc } = writeToolchain('linux-arm64', join(cwd, 'tools'));
  for (const kind of ['', '--static']) {
    const build = `flags=$(node node_modules/.bin/daqio config --cflags --libs ${kind}); "$1" count.c $flags -o count`;
    assert.equal(await shell(`${build}; ${QEMU} count run.fcio.zst`, { args: [cc], cwd, node }), TRACES);
  }
});

for (const [processor, kernels] of Object.entries({ Nehalem: 'sse2,plain\n', Haswell: 'avx2,sse2,plain\n' })) {
  test(`an x64 ${processor} gets the kernels that it can run`, async () => {
    const old = `qemu-x86_64 -cpu ${processor} "$1"`;
    const options = { args: [process.execPath], cwd };
    assert.equal(await shell(`${old} ${KERNELS}`, options), kernels);
    await shell(
      `${old} -e "for (const batch of require('daqio').scan('run.fcio.zst', { fields: ['wf_noise'] }));"`,
      options,
    );
  });
}
