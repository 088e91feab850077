// The ways in which a user uses an installed package.
import assert from 'node:assert/strict';
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { examplesOf, pages } from '../docs/blocks.mjs';
import { fetchNode, inWork, NODES, shell } from './support.mjs';

// Each program counts the traces of this run.
export const SIMULATE = 'simulate run.fcio.zst --events 50 --channels 4 --force';
export const TRACES = '200\n';

/** Adds subtests to `context` that use the package in `cwd`. */
export async function checkUsage(context, cwd, env) {
  await context.test('a strict TypeScript program compiles', async () => {
    await shell('node "$1"', { args: [inWork('repository/node_modules/typescript/bin/tsc')], cwd });
  });

  await context.test('the README runs in an empty folder of the project', async () => {
    const folder = mkdtempSync(join(cwd, 'readme-'));
    const examples = examplesOf(pages.find(({ path }) => path === 'README.md'));
    let output = '';
    for (const { kind, code } of examples) {
      const command =
        kind === 'sh' ? code.replaceAll('npx ', 'npx --no ') : 'echo "$1" > example.mjs; node example.mjs';
      output += await shell(command, { args: [code], cwd: folder, env });
    }
    assert.deepEqual(
      examples.map(({ kind }) => kind),
      ['sh', 'js'],
    );
    assert.match(output, /trapEmax[^]*█[^]*\d+ traces/);
  });

  for (const version of NODES) {
    await context.test(`npx, import, require, TypeScript and C work on Node ${version}`, async () => {
      const node = await fetchNode(version);
      const run = (script) => shell(script, { cwd, node, env });
      assert.equal(await run('node --version'), `v${version}\n`);
      await run(`npx --no daqio ${SIMULATE}`);
      for (const program of ['import.mjs', 'require.cjs', 'out/typed.mjs', 'out/typed.cjs']) {
        assert.equal(await run(`node ${program} run.fcio.zst`), TRACES, program);
      }
      await run('flags=$(npx --no daqio config --cflags --libs); cc -std=c99 count.c $flags -o count');
      assert.equal(await run('env -i ./count run.fcio.zst'), TRACES);
    });
  }

  await context.test('libfcio.a links with C, and beside the C++ runtime of the program', async () => {
    const flags = 'flags=$(npx --no daqio config --cflags --libs --static)';
    for (const build of ['cc count.c', 'c++ -x c count.c -x c++ own-runtime.cc -x none']) {
      assert.equal(await shell(`${flags}; ${build} $flags -o count; ./count run.fcio.zst`, { cwd, env }), TRACES);
    }
  });
}
