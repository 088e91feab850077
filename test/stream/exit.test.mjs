import assert from 'node:assert/strict';
import { test } from 'node:test';
import { scratch } from '../support/files.mjs';
import { numberedFile, range, replay, runScript } from './support.mjs';

const SEND = `for (let i = 0; i < args[1]; i++) {
  const frame = source.reqFrame(1000);
  frame.write(Uint32Array.of(i));
  frame.setPayload(1000);
  source.sendFrame(frame);
}`;
const RECORDER = 'const [out, source] = [new r.StreamWriter(), new r.Master()]; out.open(args[0]);';
const lostIn = (stderr) => Number(/before (\d+) queued frames/.exec(stderr)?.[1] ?? 0);
const numbersIn = async (path) => (await replay(path, undefined, { strict: true })).numbers;

test('frames in Fifos before a writer are written at an exit or an uncaught error', async () => {
  for (const [end, name] of [
    ['process.exit(0)', 'a.dat'],
    ['throw new Error("bug")', 'b.dat.zst'],
  ]) {
    const path = scratch(name);
    const wire = 'source.pipe(new r.Fifo()).pipe(new r.Filter(false, 0)).pipe(new r.Fifo()).pipe(out.getChannel(0));';
    const { stderr } = runScript(`${RECORDER} ${wire} ${SEND} ${end}`, path, 5000);
    assert.equal(lostIn(stderr), 0, stderr);
    assert.deepEqual(await numbersIn(path), range(5000));
  }
});

test('every frame is written or counted as lost, where the sender did not wait for a full Fifo', async () => {
  const path = scratch('a.dat');
  const wire =
    'source.pipe(new r.Fifo()).pipe(new (class extends r.Stage { acceptFrame(f) { return this.sendFrame(f); } })()).pipe(out.getChannel(0));';
  const { stderr } = runScript(`${RECORDER} ${wire} ${SEND} process.exit(0)`, path, 20_000);
  assert.equal((await numbersIn(path)).length + lostIn(stderr), 20_000, stderr);
});

test("the frames that a user's slave did not get are counted exactly", () => {
  const slave =
    'new (class extends r.Slave { acceptFrame() { if (this.getFrameCount() === 700) process.exit(0); } })()';
  const { stderr } = runScript(
    `const source = new r.Master(); source.pipe(new r.Fifo()).pipe(${slave}); ${SEND}`,
    '',
    2000,
  );
  assert.equal(lostIn(stderr), 1300, stderr);
});

test('an idle writer has written its buffer when Ctrl-C comes', async () => {
  for (const name of ['a.dat', 'a.dat.zst', 'a.dat.gz']) {
    const path = scratch(name);
    const idle = `const { statSync } = await import('node:fs');
      const wait = (ms) => new Promise((done) => setTimeout(done, ms));
      while (statSync(args[0]).size < 100) await wait(50);
      await wait(300);
      process.kill(process.pid, 'SIGINT');
      await wait(60_000);`;
    runScript(`${RECORDER} source.pipe(out.getChannel(0)); ${SEND} ${idle}`, path, 100);
    assert.deepEqual(await numbersIn(path), range(100));
  }
});

test('a program that took replayed frames in JavaScript ends with status 0', () => {
  const { status, stdout, stderr } = runScript(
    `const reader = new r.StreamReader();
    const sink = reader.pipe(new (class extends r.Slave { acceptFrame(frame) { globalThis.kept = frame; } })());
    reader.open(args[0]);
    await reader.closeWait();
    console.log(sink.getFrameCount());`,
    numberedFile(3000, 1000),
  );
  assert.deepEqual([status, stdout, stderr], [0, '3000', '']);
});
