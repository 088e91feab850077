import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Fifo, Filter, Master, Slave, Stage, StreamReader } from 'daqio/rogue';
import {
  Collector,
  gate,
  logsOf,
  numbered,
  numberedFile,
  numberOf,
  range,
  replay,
  slaveOf,
  sleep,
  until,
} from './support.mjs';

const [COUNT, SIZE] = [600, 100_000];
const large = numberedFile(COUNT, SIZE);

class Forgetful extends Stage {
  acceptFrame(frame) {
    this.sendFrame(frame);
  }
}

class Composed extends Slave {
  out = new Master();

  acceptFrame(frame) {
    this.out.sendFrame(frame);
  }
}

/** Ways from a master to a slave: each gives the master to connect the slave to. */
const ways = {
  directly: (master) => master,
  'through a Fifo': (master) => master.pipe(new Fifo()),
  'through a stage that does not return its promise': (master) => master.pipe(new Forgetful()),
  "through a slave's own master and a Fifo": (master) => master.pipe(new Composed()).out.pipe(new Fifo()),
};

for (const [name, way] of Object.entries(ways)) {
  test(`a pending promise holds the reader back ${name}, and nothing is lost`, async () => {
    const [open, seen, meter] = [gate(), [], new Filter(false, 0)];
    const slave = slaveOf((frame) => (seen.push(numberOf(frame)), open));
    const done = replay(large, (reader) => way(reader.pipe(meter)).pipe(slave));
    await until(() => seen.length > 0);
    await sleep(100);
    assert.deepEqual([seen.length, meter.getByteCount() < 24e6], [1, true]);
    open.open();
    await done;
    assert.deepEqual(seen, range(COUNT));
  });

  test(`what a slave throws or rejects with ${name} rejects closeWait, and stops the reader`, async () => {
    const error = new Error('bad frame');
    const fail = (frame) => {
      if (numberOf(frame) === 3) throw error;
    };
    for (const accept of [fail, async (frame) => fail(frame)]) {
      const [reader, meter] = [new StreamReader(), new Filter(false, 0)];
      way(reader.pipe(meter)).pipe(slaveOf(accept));
      reader.open(large);
      await assert.rejects(reader.closeWait(), (thrown) => thrown === error);
      assert.deepEqual([reader.isOpen(), meter.getFrameCount() < COUNT], [false, true]);
    }
  });
}

test('closeWait waits for Fifos in a row and side by side', async () => {
  const sink = await replay(numberedFile(20_000), (reader) => {
    const last = new Fifo();
    reader.pipe(last);
    reader.pipe(new Fifo()).pipe(new Fifo()).pipe(last);
    return last.pipe(new Collector());
  });
  assert.equal(sink.frames.length, 40_000);
});

test('a Fifo with a limit drops, and so does not hold the reader back', async () => {
  const [open, fifo] = [gate(), new Fifo(10)];
  const slave = slaveOf(() => open);
  const done = replay(large, (reader) => reader.pipe(fifo).pipe(slave));
  await until(() => fifo.getFrameCount() === COUNT);
  open.open();
  await done;
  assert.ok(slave.getFrameCount() <= 11);
  assert.equal(slave.getFrameCount() + fifo.dropCnt(), COUNT);
});

test('a crowded Fifo gives a TypeScript master a promise to wait for', async () => {
  const [master, open] = [new Master(), gate()];
  const slave = master.pipe(new Fifo()).pipe(slaveOf(() => open));
  let [sent, held] = [0];
  while (!held && sent < 100) held = master.sendFrame(numbered(sent++, 2 ** 20));
  open.open();
  await held;
  assert.deepEqual([sent, slave.getFrameCount()], [16, 16]);
});

test('a master that reuses its frame and never awaits loses nothing at a crowded Fifo', async () => {
  const [master, frame, seen] = [new Master(), numbered(0, 2 ** 20), []];
  master.pipe(new Fifo()).pipe(slaveOf((got) => void seen.push(numberOf(got))));
  for (const i of range(24)) {
    frame.bytes.writeUInt32LE(i);
    master.sendFrame(frame);
  }
  await master.flush();
  assert.deepEqual(seen, range(24));
});

test('the event loop turns during a replay', async () => {
  let turns = 0;
  const seen = new Set();
  await replay(large, (reader) => reader.pipe(slaveOf(() => (seen.add(turns), setImmediate(() => turns++)))));
  assert.ok(seen.size > 50 && seen.size < COUNT, `${seen.size} batches`);
});

test('close() does not wait for a slave that never answers', async () => {
  const reader = new StreamReader();
  const slave = reader.pipe(slaveOf(() => gate()));
  reader.open(large);
  await until(() => slave.getFrameCount() === 1);
  reader.close();
  await reader.closeWait();
  assert.equal(slave.getFrameCount(), 1);
});

test('a failure that nobody waits for is logged, and goes to the next caller', async (t) => {
  const logs = logsOf(t);
  const failing = slaveOf(() => assert.fail('unheard'));
  const [master, reader] = [new Master(), new StreamReader()];
  master.pipe(new Fifo()).pipe(failing);
  master.sendFrame(numbered(0));
  reader.pipe(failing);
  reader.open(large);
  await until(() => logs.length === 2);
  for (const { message } of logs) assert.match(message, /unheard/);
  assert.throws(() => master.sendFrame(numbered(1)), /unheard/);
  await assert.rejects(reader.closeWait(), /unheard/);
  master.sendFrame(numbered(2));
  await assert.rejects(master.flush(), /unheard/);
});
