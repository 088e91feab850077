import assert from 'node:assert/strict';
import { existsSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { freePort } from '../support/files.mjs';
import { conform, fetchNode, install, inWork, isFull, NODES, shell } from './support.mjs';
import { checkUsage, SIMULATE } from './usage.mjs';

const tarball = inWork('daqio.tgz');
const noCompiler = { CC: 'false', CXX: 'false' };
const bare = await install('bare', [tarball, '--ignore-scripts', '--omit=optional'], noCompiler);

const BRIDGE = `node -e "const server = new (require('daqio').TcpServer)('127.0.0.1', $1); server.close()"`;
const OPTIONAL = {
  zeromq: BRIDGE,
  'hyparquet-writer': 'npx --no daqio convert run.fcio.zst run.parquet',
  'apache-arrow': 'npx --no daqio convert run.fcio.zst run.arrow',
};

test('publint and are-the-types-wrong find nothing', async () => {
  const options = { args: [tarball, inWork('repository/node_modules/.bin')] };
  await shell('"$2/publint" run --strict "$1"; "$2/attw" --no-definitely-typed "$1"', options);
});

test('without install scripts, a compiler or the optional packages', async (context) => {
  await checkUsage(context, bare, noCompiler);
  assert.ok(!existsSync(join(bare, 'node_modules/daqio/build')), 'something was compiled');

  for (const version of NODES) {
    const node = await fetchNode(version);
    await context.test(`it conforms on Node ${version}`, (subtest) => conform(subtest, bare, node));
  }
  await context.test('LH5 needs none of them', () =>
    shell('npx --no daqio convert run.fcio.zst run.lh5', { cwd: bare }),
  );
  for (const [name, script] of Object.entries(OPTIONAL)) {
    await context.test(`the feature that needs ${name} says so`, async () => {
      const failure = await shell(`! ${script} 2>&1`, { cwd: bare, args: ['9'] });
      assert.ok(failure.includes(`npm install ${name}`), failure);
    });
  }
});

test('a plain install compiles nothing, and the optional features work', async (context) => {
  const cwd = await install('plain', [tarball], noCompiler);
  await shell(`npx --no daqio ${SIMULATE}`, { cwd });
  for (const script of Object.values(OPTIONAL)) await shell(script, { cwd, args: [String(await freePort())] });

  await context.test('without a binary, loading and building both name the fix', async () => {
    renameSync(join(cwd, 'node_modules/daqio/prebuilds'), join(cwd, 'prebuilds'));
    assert.match(await shell('! node require.cjs 2>&1', { cwd }), /npm rebuild daqio/);
    assert.match(await shell('! npm rebuild daqio 2>&1', { cwd, env: noCompiler }), /needs a C\+\+20 compiler/);
  });
  await context.test('that fix works', { skip: !isFull }, async () => {
    await shell('npm rebuild daqio --ignore-scripts=false; node require.cjs run.fcio.zst', { cwd });
  });
});

// The clone has no build of its own, so its tests load the prebuilds.
test("the project's tests pass on the prebuilt binaries", { skip: !isFull }, async () => {
  await shell('test ! -e build/Release; node scripts/test.mjs', { cwd: inWork('repository') });
});
