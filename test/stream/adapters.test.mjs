import assert from 'node:assert/strict';
import { PassThrough, Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { test } from 'node:test';
import { Fifo, Filter, Master, RateDrop, StreamReader } from 'daqio/rogue';
import { record, rogueFile } from '../support/rogue.mjs';
import {
  Collector,
  gate,
  numbered,
  numberedFile,
  numberedRecords,
  numberOf,
  range,
  slaveOf,
  sleep,
} from './support.mjs';

function opened(path) {
  const reader = new StreamReader();
  reader.open(path);
  return reader;
}

async function numbersOf(frames, numbers = []) {
  for await (const frame of frames) numbers.push(numberOf(frame));
  return numbers;
}

const many = numberedFile(40_000, 200);

test('a loop gets the frames of a reader or a stage, and ends with the replay', async () => {
  assert.deepEqual(await numbersOf(opened(many)), range(40_000));
  const thinned = opened(many).pipe(new Fifo()).pipe(new RateDrop(false, 9999));
  assert.deepEqual(await numbersOf(thinned), [0, 10_000, 20_000, 30_000]);
});

test('a loop over a stage ends with the last of its sources', async () => {
  const junction = new Filter(false, 0);
  for (const path of [numberedFile(1), many]) opened(path).pipe(junction);
  assert.equal((await numbersOf(junction)).length, 40_001);
});

test('a slow loop holds the reader back, and leaving it closes the reader', async () => {
  const reader = opened(many);
  const meter = reader.pipe(new Filter(false, 0));
  for await (const frame of reader) {
    await sleep(50);
    assert.deepEqual([numberOf(frame), meter.getFrameCount() < 1000], [0, true]);
    reader.unpipe(meter);
    break;
  }
  assert.deepEqual([reader.isOpen(), reader.slaveCount()], [false, 0]);
});

test('a loop throws bad data after the whole records, and the reason of its signal', async () => {
  const numbers = [];
  const path = rogueFile([...numberedRecords(3), Buffer.alloc(9)]);
  await assert.rejects(numbersOf(opened(path), numbers), { code: 'ERR_DAQ_CORRUPT' });
  assert.deepEqual(numbers, range(3));
  const stop = new AbortController();
  setImmediate(() => stop.abort(new Error('enough')));
  await assert.rejects(numbersOf(new Master().iterator({ signal: stop.signal })), /enough/);
});

test('sendAll pulls no faster than the slaves take, and a loop ends with it', async () => {
  const [master, open] = [new Master(), gate()];
  let pulled = 0;
  function* frames() {
    const bytes = Buffer.alloc(4);
    for (; pulled < 1000; pulled++) yield (bytes.writeUInt32LE(pulled), bytes);
  }
  master.pipe(slaveOf(() => open));
  const [numbers, sent] = [numbersOf(master), master.sendAll(frames())];
  await sleep(20);
  assert.equal(pulled, 0);
  open.open();
  await sent;
  assert.deepEqual(await numbers, range(1000));
});

test('sendAll rejects for a bad item, and for a failure while its source is silent', async () => {
  const master = new Master();
  await assert.rejects(master.sendAll(['text']), /each item must be a Frame/);
  await assert.rejects(master.sendAll(Buffer.alloc(2)), /items must be an iterable of frames/);
  master.pipe(new Fifo()).pipe(slaveOf(() => assert.fail('refused')));
  const source = new PassThrough();
  source.write('one chunk');
  await assert.rejects(master.sendAll(source), /refused/);
  assert.ok(source.destroyed);
});

test('Node streams carry bytes or frames out of one graph and into another', async () => {
  const records = [record('ab', { channel: 2, flags: 3 }), record('cde', { error: 1 })];
  const path = rogueFile(records);
  assert.equal(Buffer.concat(await opened(path).toReadable().toArray()).toString(), 'abcde');
  const master = new Master();
  const sink = master.pipe(new Fifo()).pipe(new Collector());
  await pipeline(opened(path).toReadable({ objectMode: true }), master.toWritable());
  await pipeline(Readable.from([Buffer.from('f')]), master.toWritable());
  assert.deepEqual(sink.records, [...records, record('f')]);
});

test('a failure on either side rejects a pipeline', async () => {
  for (const stage of [new Filter(false, 0), new Fifo()]) {
    const [master, reader] = [new Master(), opened(many)];
    master.pipe(stage).pipe(slaveOf(() => assert.fail('refused')));
    await assert.rejects(pipeline(reader.toReadable(), master.toWritable()), /refused/);
    await reader.closeWait();
  }
  const master = new Master();
  const numbers = numbersOf(master);
  async function* broken() {
    yield numbered(0);
    throw new Error('source broke');
  }
  await Promise.all(
    [pipeline(broken, master.toWritable()), numbers].map((done) => assert.rejects(done, /source broke/)),
  );
});
