import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync, truncateSync } from 'node:fs';
import { test } from 'node:test';
import { Worker } from 'node:worker_threads';
import { CombinerV2, Fifo, Filter, Slave, StreamReader, StreamWriter } from 'daqio/rogue';
import fc from 'fast-check';
import { root, scratch } from '../support/files.mjs';
import {
  Collector,
  logsOf,
  numbered,
  numberedFile,
  range,
  replay,
  runScript,
  slaveOf,
  sleep,
  until,
} from './support.mjs';

const COUNT = 12_000;
const path = numberedFile(COUNT, 1000);
const needsProc = { skip: !existsSync('/proc/self/task') };
const resources = () => ['task', 'fd'].map((folder) => readdirSync(`/proc/self/${folder}`).length);
const isAtMost = (limits) => resources().every((count, i) => count <= limits[i]);

/** Source for a graph that runs until it is ended, and calls `midway` on its 100th frame. */
const busyGraph = (midway) => `
  const reader = new r.StreamReader();
  const writer = new r.StreamWriter();
  writer.open(args[1]);
  reader.pipe(new r.Fifo()).pipe(writer.getChannel(0));
  reader.pipe(new r.Fifo()).pipe(new (class extends r.Slave {
    acceptFrame(frame) { (globalThis.kept ??= []).push(frame); if (this.getFrameCount() === 100) { ${midway} } }
  })());
  reader.open(args[0], { timeout: -1 });`;

test('an exit in mid-replay is clean, and leaves whole records', async () => {
  for (const [midway, status] of [
    ['process.exit(7)', 7],
    ["setImmediate(() => { throw new Error('end'); })", 1],
  ]) {
    const output = scratch();
    const result = runScript(busyGraph(midway), path, output);
    assert.equal(result.status, status, result.stderr);
    const { numbers } = await replay(output, undefined, { strict: true });
    // The writer's Fifo gets each frame right after the slave's, and is emptied at the exit.
    assert.ok(numbers.length >= 99, `${numbers.length} frames were written`);
    assert.deepEqual(numbers, range(numbers.length));
  }
});

test('a worker that is ended in mid-replay leaves no thread or descriptor', needsProc, async () => {
  const end = async (midway) => {
    const source = `const { parentPort, workerData: args } = require('node:worker_threads');
      const r = require(${JSON.stringify(`${root}/dist/rogue`)}); ${busyGraph(`parentPort.postMessage(0); ${midway}`)}`;
    const worker = new Worker(source, { eval: true, workerData: [path, scratch()] });
    await new Promise((resolve, reject) => worker.on('message', resolve).on('error', reject));
    await worker.terminate();
  };
  await end('');
  const before = resources();
  for (const midway of ['', 'for (;;);', 'return new Promise(() => {});', 'process.exit();']) await end(midway);
  await until(() => isAtMost(before));
});

test('an idle graph lets the process end, and so does one that waits for a promise which nothing will settle', () => {
  const { status, stdout } = runScript(
    `const reader = (globalThis.kept = new r.StreamReader());
    const sink = reader.pipe(new r.Fifo(10)).pipe(new r.Slave());
    reader.open(args[0]);
    await reader.closeWait();
    const stuck = new r.StreamReader();
    stuck.open(args[0]);
    console.log((await stuck.iterator().next()).done, sink.getFrameCount() > 0);`,
    path,
  );
  assert.deepEqual([status, stdout], [0, 'false true']);
});

test('a running graph that nobody holds or awaits runs to its end, and is collected after that', () => {
  const { stdout, stderr } = runScript(
    `let count = 0;
    const refs = [];
    class Sink extends r.Slave { acceptFrame() { if (++count % 2000 === 0) gc(); } }
    for (const source of [new r.StreamReader(), new r.Master()]) {
      refs.push(new WeakRef(source), new WeakRef(source.pipe(new r.Filter(false, 0)).pipe(new r.Fifo()).pipe(new Sink())));
      if (source.open) source.open(args[0]);
      else for (let i = 0; i < 5000; i++) source.sendFrame(r.Frame.from(Buffer.alloc(8)));
    }
    setImmediate(gc);
    process.once('beforeExit', () => setImmediate(() => (gc(), console.log(count, refs.filter((ref) => ref.deref()).length))));`,
    path,
  );
  assert.equal(stdout, `${COUNT + 5000} 0`, stderr);
});

test('kept frames and views stay right through collections and later replays, and cannot be transferred away', async () => {
  const kept = [];
  const keep = slaveOf((frame) => {
    if (keep.getFrameCount() % 997 === 1) kept.push([(keep.getFrameCount() - 1) % COUNT, frame.bytes]);
    if (keep.getFrameCount() % 5000 === 0) globalThis.gc();
  });
  for (let i = 0; i < 2; i++) await replay(path, (reader) => reader.pipe(keep));
  for (const [number, bytes] of kept) assert.deepEqual(bytes, numbered(number, 1000).bytes);

  const transfer = slaveOf(({ bytes: { buffer } }) => {
    try {
      if (transfer.getFrameCount() % 100 === 1) new MessageChannel().port1.postMessage(0, [buffer]);
    } catch (error) {
      assert.equal(error.name, 'DataCloneError');
    }
  });
  for (const [input, count] of [
    [path, COUNT],
    [numberedFile(5), 5],
  ]) {
    const sink = await replay(input, (reader) => [reader.pipe(new Collector()), reader.pipe(transfer)][0]);
    assert.deepEqual(sink.numbers, range(count));
  }
});

test('memory stays bounded in a loop that never lets the event loop turn', () => {
  const { stdout } = runScript(
    `const [combiner, frame] = [new r.CombinerV2(), r.Frame.from(Buffer.alloc(2 ** 18))];
    combiner.pipe(new (class extends r.Slave { acceptFrame() {} })());
    const before = process.memoryUsage.rss();
    for (let i = 0; i < 1600; i++) combiner.acceptFrame(frame), combiner.sendBatch();
    console.log((process.memoryUsage.rss() - before) / 2 ** 20);`,
  );
  assert.ok(parseFloat(stdout) < 200, `it grew by ${stdout} MiB, and 400 were sent`);
});

test('a file that is cut in mid-replay gives whole records only', async () => {
  const copy = scratch('cut.dat', readFileSync(path));
  const wire = (reader) => (
    reader.pipe(slaveOf((frame) => frame.bytes.readUInt32LE() || truncateSync(copy, 5_000_000))),
    reader.pipe(new Collector())
  );
  assert.deepEqual((await replay(copy, wire, { onDamage() {} })).numbers, range(Math.floor(5_000_000 / 1008)));
});

test('many opens and closes leave no thread or descriptor', needsProc, async () => {
  const [small, output] = [numberedFile(3), scratch()];
  await replay(small);
  const before = resources();
  const [reader, writer] = [new StreamReader(), new StreamWriter()];
  for (let i = 0; i < 300; i++) {
    writer.open(output);
    await replay(small, (fresh) => fresh.pipe(new Fifo()).pipe(writer.getChannel(0)));
    for (let j = 0; j < 10; j++) reader.open(path);
    await null;
  }
  reader.close();
  await writer.close();
  await until(() => isAtMost(before));
});

test('no order of calls hangs or fails, and the graph works afterwards', (t) => {
  const logs = logsOf(t);
  const short = numberedFile(3000, 200);
  const output = scratch();
  const calls = [
    (g) => g.reader.open(short),
    (g) => g.reader.close(),
    (g) => g.reader.closeWait(),
    (g) => g.reader.flush(),
    (g) => g.reader.pipe(g.fifo),
    (g) => g.reader.unpipe(g.fifo),
    (g) => g.fifo.pipe(g.slow),
    (g) => g.fifo.unpipe(g.slow),
    (g) => g.fifo.pipe(g.combiner),
    (g) => g.combiner.sendBatch(),
    (g) => g.filter.pipe(g.writer.getChannel(1)),
    (g) => g.filter.sendFrame(numbered(0)),
    (g) => g.fifo.acceptFrame(numbered(0)),
    (g) => g.reader.pipe(slaveOf(() => g.reader.close())),
    (g) => g.writer.open(output),
    (g) => g.writer.close(),
    (g) => g.reader.iterator().return(),
    () => sleep(1),
  ];
  return fc.assert(
    fc.asyncProperty(fc.array(fc.constantFrom(...calls), { minLength: 8, maxLength: 25 }), async (steps) => {
      const [reader, writer, fifo, combiner] = [new StreamReader(), new StreamWriter(), new Fifo(), new CombinerV2()];
      const g = {
        reader,
        writer,
        fifo,
        combiner,
        filter: reader.pipe(new Filter(false, 0)),
        slow: slaveOf(async () => {}),
      };
      combiner.pipe(writer.getChannel(2));
      for (const step of steps) await step(g);
      await Promise.all([reader.closeWait(), fifo.flush(), writer.close()]);
      const sink = await replay(short, (other) => other.pipe(fifo).pipe(new Slave()));
      assert.deepEqual([sink.getFrameCount(), fifo.size(), logs], [3000, 0, []]);
    }),
    { seed: 5, numRuns: 80 },
  );
});
