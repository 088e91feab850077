import assert from 'node:assert/strict';
import { once } from 'node:events';
import { existsSync, readdirSync, rmSync, truncateSync } from 'node:fs';
import { test } from 'node:test';
import { setImmediate as turn } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { FileReader } from 'daqio/rogue';
import { Block } from '../../dist/rogue/file/block.js';
import { root } from '../support/files.mjs';
import { payload, record, recordsOf, recordsOfAsync, rogueFile } from '../support/rogue.mjs';

const records = Array.from({ length: 2000 }, (_, i) => record(payload(1000, i), { flags: i }));
const path = rogueFile(records);
const countOf = (folder) => (existsSync(folder) ? readdirSync(folder).length : 0);
const resources = () => [countOf('/dev/fd'), countOf('/proc/self/task')];

test('a view is safe after close and collection', async () => {
  const reader = new FileReader(path);
  const iterator = reader.records();
  const [header, data] = iterator.next().value;
  reader[Symbol.dispose]();
  await reader[Symbol.asyncDispose]();
  globalThis.gc();
  assert.deepEqual(record(data, header), records[0]);
  assert.equal(iterator.next().done, true);
  assert.equal(reader.totCount, 1);
  assert.throws(() => reader.records(), /closed/);
  assert.throws(() => reader.seek(0), /closed/);
});

test('an attempt to transfer the block, or writing over it, harms no header', () => {
  let count = 0;
  for (const [header, data] of new FileReader(path).records()) {
    assert.deepEqual([header.flags, data.length], [count++, 1000]);
    if (count % 100 !== 0) continue;
    new Uint8Array(data.buffer).fill(0xff);
    try {
      structuredClone(data, { transfer: [data.buffer] });
    } catch (error) {
      assert.equal(error.name, 'DataCloneError');
    }
  }
  assert.equal(count, 2000);
});

test('a block that is detached all the same gives an error, not empty payloads', (t) => {
  const fill = t.mock.method(Block.prototype, 'fill');
  const iterator = new FileReader(path).records();
  iterator.next();
  const block = fill.mock.calls[0].this;
  block.memory = block.memory.slice(0);
  block.bytes = new Uint8Array(block.memory);
  structuredClone(block.memory, { transfer: [block.memory] });
  assert.throws(() => iterator.next(), /detached/);
});

test('a second iterator starts again, and the first says so', async () => {
  const reader = new FileReader(path);
  const first = reader.records();
  first.next();
  const second = reader.records()[Symbol.asyncIterator]();
  assert.throws(() => first.next(), /called again/);
  first.return();
  const results = await Promise.all([second.next(), second.next(), second.next()]);
  assert.deepEqual(
    results.map(({ value }) => value[0].flags),
    [0, 1, 2],
  );
  const waiting = reader.records()[Symbol.asyncIterator]().next();
  assert.deepEqual(recordsOf(reader), records);
  await assert.rejects(waiting, /called again/);
});

test('closing at any turn of an awaited pass gives whole records', async () => {
  let total = 0;
  for (let turns = 0; turns < 40; turns++) {
    const reader = new FileReader([path, path]);
    const reading = recordsOfAsync(reader);
    for (let i = 0; i < turns; i++) await turn();
    reader.close();
    const read = await reading;
    assert.ok(read.every((one, i) => one.equals(records[i % 2000])));
    total += read.length;
  }
  const whole = await recordsOfAsync(new FileReader([path, path]));
  assert.ok(whole.length === 4000 && total < 40 * whole.length, `${total} records came before the closes`);
  assert.ok(whole.every((one, i) => one.equals(records[i % 2000])));
});

test('onDamage may close the reader', () => {
  const reader = new FileReader([rogueFile([records[0], Buffer.of(1)]), path], { onDamage: () => reader.close() });
  assert.deepEqual(recordsOf(reader), [records[0]]);
});

test('a file that is deleted is read to its end, and one that is cut is reported', () => {
  const [deleted, cut, missing] = [0, 1, 2].map(() => rogueFile(records));
  const reader = new FileReader([deleted, cut, missing], { onDamage() {} });
  const pass = () => {
    for (const [header] of reader.records()) {
      if (header.flags > 0) continue;
      if (reader.path === deleted) [deleted, missing].forEach((one) => rmSync(one));
      else truncateSync(cut, 1008 * 1000 + 50);
    }
  };
  assert.throws(pass, { code: 'ENOENT', path: missing });
  assert.equal(reader.totCount, 3000);
  assert.deepEqual(
    reader.damage.map((loss) => [loss.path, loss.lost_bytes]),
    [[cut, 50]],
  );
});

test('a file that is cut behind the reader is reported', () => {
  const cut = rogueFile(Array.from({ length: 4096 }, () => record(payload(120))));
  const reader = new FileReader(cut, { onDamage() {} });
  for (const [header] of reader.records()) if (header.offset === 0) truncateSync(cut, 0);
  assert.deepEqual(
    reader.damage.map((loss) => loss.code),
    ['ERR_DAQ_TRUNCATED'],
  );
});

test('a worker can be ended while it waits', async () => {
  const code = `const { FileReader } = require(${JSON.stringify(`${root}/dist/rogue`)});
    (async () => {
      for await (const _ of new FileReader(${JSON.stringify(rogueFile([records[0]]))}, { timeout: -1 }).records()) {
        setTimeout(() => require('worker_threads').parentPort.postMessage('waiting'), 10);
      }
    })();`;
  const worker = new Worker(code, { eval: true });
  await once(worker, 'message');
  assert.equal(await worker.terminate(), 1);
});

test('100,000 opens and closes leak nothing', async () => {
  const small = rogueFile(records.slice(0, 2));
  const cycle = async (times) => {
    for (let i = 0; i < times; i++) {
      const reader = new FileReader(small);
      if (i % 200 === 0) await recordsOfAsync(reader);
      else reader.records().next();
      reader.close();
    }
    globalThis.gc();
    await turn();
    return process.memoryUsage.rss();
  };
  const before = [await cycle(20_000), resources()];
  const growth = (await cycle(80_000)) - before[0];
  assert.ok(resources().every((count, i) => count <= before[1][i]));
  assert.ok(growth < 40e6, `${growth} bytes more`);
});
