// Builds examples/native-stage as a user would, outside the checkout, and runs it.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { Fifo, Frame, NativeStage } from 'daqio/rogue';
import { Collector, numberedFile, replay } from '../stream/support.mjs';
import { root, scratch } from '../support/files.mjs';

const [folder, home] = [scratch('native-stage'), scratch('home')];
cpSync(join(root, 'examples/native-stage'), folder, {
  recursive: true,
  filter: (path) => !/(build|node_modules)$/.test(path),
});
mkdirSync(join(folder, 'node_modules'));
symlinkSync(root, join(folder, 'node_modules/daqio'));
const env = { ...process.env, HOME: home, CXXFLAGS: '-Wall -Wextra -Werror' };
const node = (...args) => execFileSync(process.execPath, args, { cwd: folder, env, encoding: 'utf8', stdio: 'pipe' });
node(join(root, 'node_modules/cmake-js/bin/cmake-js'), 'compile');
const library = join(folder, 'build/Release/peak_finder.so');

test('the example builds with no download, and finds its peaks', () => {
  assert.equal(existsSync(join(home, '.cmake-js')), false);
  assert.equal(
    node('run.mjs'),
    'channel 3: 998 at sample 486\nchannel 3: 999 at sample 487\n998 below the threshold\n',
  );
});

test("what a stage throws reaches JavaScript with the library's name, and the stage goes on", async () => {
  assert.throws(() => new NativeStage(library, 'no number'), /peak_finder.so: stoul/);
  const stage = new NativeStage(library, '1');
  const sink = stage.pipe(new Collector());
  assert.throws(() => stage.command('other'), /no command 'other'/);
  await assert.rejects(
    replay(numberedFile(1, 5), (reader) => reader.pipe(stage)),
    /even number of bytes/,
  );
  stage.acceptFrame(Frame.from(Uint16Array.of(1, 2, 9, 3)));
  assert.deepEqual(sink.numbers, [2]);
});

test('several threads share one stage', async () => {
  const [stage, path] = [new NativeStage(library, '65536'), numberedFile(50_000)];
  await Promise.all(
    [1, 2].map(() => replay(path, (reader) => [reader.pipe(stage), reader.pipe(new Fifo()).pipe(stage)])),
  );
  assert.equal(stage.command('rejected'), '200000');
});

test('a library that is no stage says so', () => {
  assert.throws(() => new NativeStage(join(root, 'build/Release/daqio.node')), /is no daqio stage/);
});
