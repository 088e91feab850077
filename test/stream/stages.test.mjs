import assert from 'node:assert/strict';
import { once } from 'node:events';
import { test } from 'node:test';
import * as rogue from 'daqio/rogue';
import fc from 'fast-check';
import { batch, record } from '../support/rogue.mjs';
import { Collector, gate, logsOf, numbered, numberOf, range, slaveOf, sleep, until } from './support.mjs';

const { CombinerV1, CombinerV2, Fifo, Filter, Frame, InverterV1, Logging, Master, RateDrop, Slave } = rogue;

function through(stage, frames) {
  const master = new Master();
  const sink = master.pipe(stage).pipe(new Collector());
  for (const frame of frames) master.sendFrame(frame);
  return sink;
}
const counting = (count) => range(count).map((i) => numbered(i));

test('Filter forwards one channel, less the errored frames if asked', () => {
  const frames = [{ channel: 3 }, { channel: 4 }, { channel: 3, error: 1 }].map((meta, i) => numbered(i, 4, meta));
  assert.deepEqual(through(new Filter(false, 3), frames).numbers, [0, 2]);
  assert.deepEqual(through(new Filter(true, 3), frames).numbers, [0]);
});

test('RateDrop by count forwards the first and drops exactly n, and 0 drops nothing', () => {
  assert.deepEqual(through(new RateDrop(false, 3), counting(10)).numbers, [0, 4, 8]);
  for (const period of [true, false]) assert.deepEqual(through(new RateDrop(period, 0), counting(9)).numbers, range(9));
});

test('RateDrop by time waits from its construction, and then between frames', async () => {
  assert.deepEqual(through(new RateDrop(true, 3600), counting(3)).numbers, []);
  const start = performance.now();
  const rate = new RateDrop(true, 0.02);
  const sink = rate.pipe(new Slave());
  await until(() => (rate.acceptFrame(numbered(0)), sink.getFrameCount() === 3));
  assert.ok(performance.now() - start > 60);
});

test('a full Fifo drops and counts, and delivers the rest in order', async () => {
  const [master, fifo, open, seen] = [new Master(), new Fifo(5, 0, true), gate(), []];
  master.pipe(fifo).pipe(slaveOf((frame) => (seen.push(numberOf(frame)), open)));
  master.sendFrame(numbered(0));
  await until(() => seen.length === 1);
  for (const i of range(8)) master.sendFrame(numbered(i + 1));
  assert.deepEqual([fifo.size(), fifo.dropCnt()], [5, 3]);
  fifo.clearCnt();
  open.open();
  await master.flush();
  assert.deepEqual([seen, fifo.size(), fifo.dropCnt(), fifo.getFrameCount()], [range(6), 0, 0, 9]);
});

test('a Fifo keeps the metadata, trims unless noCopy, and lets its sender reuse the frame', async () => {
  const meta = { channel: 200, error: 2, flags: 0xabcd };
  for (const [noCopy, expected] of [
    [false, 'abc'],
    [true, 'abcdef'],
  ]) {
    const [fifo, frame] = [new Fifo(0, 3, noCopy), Frame.from(Buffer.from('abcdef'), meta)];
    const sink = through(fifo, [frame, Frame.from(Buffer.alloc(0))]);
    frame.bytes.fill(0);
    await fifo.flush();
    assert.deepEqual(sink.records, [record(expected, meta), record('')]);
  }
});

test('a Fifo works again after its thread has gone idle', async () => {
  const fifo = new Fifo();
  const sink = through(fifo, counting(1));
  await sleep(300);
  fifo.acceptFrame(numbered(1));
  await fifo.flush();
  assert.deepEqual(sink.numbers, [0, 1]);
});

const byte = fc.nat(255);
const parts = fc.array(fc.record({ data: fc.uint8Array({ maxLength: 70 }), tdest: byte, fUser: byte, lUser: byte }), {
  minLength: 1,
});
const frameOf = ({ data, tdest, fUser, lUser }) => Frame.from(data, { channel: tdest, flags: fUser | (lUser << 8) });

test('combiners, splitters and the inverter agree with the layouts at every width', () =>
  fc.assert(
    fc.property(fc.integer({ min: -1, max: 5 }), parts, (code, list) => {
      const [layout, width] = code < 0 ? ['v2', 1] : ['v1', 2 << code];
      const combiner = code < 0 ? new CombinerV2() : new CombinerV1(code);
      const batches = combiner.pipe(new Collector());
      const split = combiner.pipe(code < 0 ? new rogue.SplitterV2() : new rogue.SplitterV1()).pipe(new Collector());
      const inverted = width >= 8 ? combiner.pipe(new InverterV1()).pipe(new Collector()) : undefined;
      for (const sequence of [0, 1]) {
        for (const part of list) combiner.acceptFrame(frameOf(part));
        assert.equal(combiner.getCount(), list.length);
        combiner.sendBatch();
        combiner.sendBatch();
        assert.deepEqual([combiner.getCount(), batches.frames.length], [0, sequence + 1]);
        assert.deepEqual(batches.frames[sequence].bytes, batch(layout, list, { width, sequence }));
      }
      assert.deepEqual(
        split.records,
        [...list, ...list].map((part) => record(part.data, frameOf(part).toJSON())),
      );
      if (inverted) assert.deepEqual(inverted.frames[0].bytes, batch('inverted', list, { width }));
    }),
    { seed: 2 },
  ));

test('a batch that has an error or does not parse is dropped with a warning', async (t) => {
  const logs = logsOf(t);
  const good = batch('v1', [{ data: 'a' }], { width: 4 });
  const frames = [Frame.from(good, { error: 1 }), Frame.from(good.subarray(1)), Frame.from(good)];
  const splitter = new rogue.SplitterV1();
  const warned = once(process, 'warning');
  assert.deepEqual([through(splitter, frames).frames.length, splitter.dropCnt(), logs], [1, 2, []]);
  assert.match((await warned)[0].message, /SplitterV1 dropped a frame of 16 bytes: it has error 1/);
  Logging.setLevel(Logging.Warning);
  assert.equal(through(new InverterV1(), frames).frames.length, 0);
  assert.deepEqual(
    logs.map(({ message }) => message.split(': ')[1]),
    ['it has error 1', 'it is no V1 batch', 'its width is 4 bytes, and must be 8 or more'],
  );
});

test('a debug slave logs the start of each frame', (t) => {
  const [logs, slave] = [logsOf(t), new Slave()];
  slave.setDebug(2, 'tap');
  slave.acceptFrame(Frame.from(Buffer.of(1, 254, 3), { channel: 4, error: 5 }));
  slave.setDebug(0, 'tap');
  slave.acceptFrame(numbered(0));
  assert.deepEqual(logs, [{ name: 'tap', level: 50, message: 'size 3, channel 4, error 5, data: 0x01 0xfe ...' }]);
  assert.deepEqual([slave.getFrameCount(), slave.getByteCount()], [2, 7]);
});

test('a filter lowers the level for the loggers that it names, present or later', (t) => {
  const logs = logsOf(t);
  const [rate, filter] = [new RateDrop(false, 1), new Filter(true, 0)];
  Logging.setFilter('pyrogue.stream.R', Logging.Debug);
  Logging.setFilter('mi', Logging.Info);
  through(rate, counting(2));
  through(filter, [numbered(0, 4, { error: 1 })]);
  for (const log of [new Logging('mine'), new Logging('other')]) {
    for (const level of ['debug', 'info', 'warning', 'error', 'critical']) log[level]('text');
  }
  const expected = ['pyrogue.stream.RateDrop 10', 'mine 20', 'mine 30', 'mine 40', 'mine 50', 'other 40', 'other 50'];
  assert.deepEqual(
    logs.map(({ name, level }) => `${name} ${level}`),
    expected,
  );
});

test('constructors name a wrong argument', () => {
  assert.throws(() => new Fifo(-1), /maxDepth must be/);
  assert.throws(() => new Filter(0, 1), /dropErrors must be true or false/);
  assert.throws(() => new RateDrop(false, -1), /value must be/);
  assert.throws(() => new RateDrop(true, NaN), /value must be a number of seconds/);
  assert.throws(() => new CombinerV1(8), /width must be an integer from 0 to 5/);
  assert.throws(() => new rogue.NativeStage('no-such-stage.so'), /could not load the stage .*no-such-stage.so/);
});
