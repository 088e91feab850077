import assert from 'node:assert/strict';
import { once } from 'node:events';
import { appendFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { Slave, StreamReader } from 'daqio/rogue';
import fc from 'fast-check';
import { freePort, scratch } from '../support/files.mjs';
import { payload, record, rogueFile } from '../support/rogue.mjs';
import { Collector, numberedFile, numberedRecords, range, replay, slaveOf, until } from './support.mjs';

const [a, b, c] = numberedRecords(3, 20);

async function serve(t, onSocket) {
  const server = createServer((socket) => onSocket(socket.on('error', () => {})));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close());
  return `tcp://connect/${server.address().port}/127.0.0.1`;
}

test('records of any size come with their metadata, empty ones aside, and stay right when kept', () => {
  const size = fc.oneof(fc.nat(40), fc.nat(5000), fc.integer({ min: 250_000, max: 700_000 }));
  const one = fc.tuple(size, fc.record({ channel: fc.nat(255), error: fc.nat(255), flags: fc.nat(65535) }));
  const noise = payload(701_000);
  return fc.assert(
    fc.asyncProperty(fc.array(one), async (list) => {
      const records = [a, ...list.map(([length, meta], i) => record(noise.subarray(i, i + length), meta))];
      const sink = await replay(rogueFile(records));
      assert.ok(Buffer.concat(sink.records).equals(Buffer.concat(records.filter(({ length }) => length > 8))));
    }),
    { seed: 4, numRuns: 25 },
  );
});

test('a split run goes on until a segment is missing, through compressed ones too', async () => {
  const name = scratch('run.dat');
  for (const [ending, bytes] of [
    ['1', a],
    ['2.gz', gzipSync(b)],
    ['3', ''],
    ['4', c],
    ['6', a],
  ])
    writeFileSync(`${name}.${ending}`, bytes);
  assert.deepEqual((await replay(`${name}.1`)).numbers, [0, 1, 2]);
  assert.deepEqual((await replay(pathToFileURL(`${name}.4`))).numbers, [2]);
});

test('it replays memory', async () => {
  for (const bytes of [Buffer.concat([a, b]), gzipSync(Buffer.concat([a, b]))])
    assert.deepEqual((await replay(bytes)).numbers, [0, 1]);
  assert.deepEqual((await replay(Buffer.alloc(0))).numbers, []);
});

test('it is open from open() until all is delivered, and can be used again', async () => {
  const [reader, path] = [new StreamReader(), numberedFile(3)];
  await reader.closeWait();
  assert.throws(() => reader.open(`${path}.none`), { code: 'ENOENT' });
  assert.throws(() => reader.open(path, { strikt: true }), /no 'strikt'/);
  assert.deepEqual([reader.isOpen(), reader.isActive()], [false, false]);
  reader.open(path);
  const sink = reader.pipe(new Collector());
  assert.deepEqual([reader.isOpen(), reader.isActive()], [true, true]);
  await until(() => !reader.isOpen());
  reader.open(path);
  await Promise.all([reader.closeWait(), reader.closeWait()]);
  assert.deepEqual([sink.numbers, reader.isActive()], [[0, 1, 2, 0, 1, 2], false]);
});

test('close() from a slave stops at that frame, and so does a signal', async () => {
  const path = numberedFile(50_000);
  const slave = await replay(path, (reader) => reader.pipe(slaveOf(() => reader.close())));
  const stop = new AbortController();
  const other = slaveOf(() => stop.abort(new Error('enough')));
  await assert.rejects(
    replay(path, (reader) => reader.pipe(other), { signal: stop.signal }),
    /enough/,
  );
  assert.deepEqual([slave.getFrameCount(), other.getFrameCount()], [1, 1]);
});

test('a cut end gives the whole records and says so, or fails if strict', async () => {
  const name = scratch('cut.dat');
  writeFileSync(`${name}.1`, Buffer.concat([a, b.subarray(0, 13)]));
  writeFileSync(`${name}.2`, c);
  const cut = { code: 'ERR_DAQ_TRUNCATED', path: `${name}.1`, offset: a.length, lost_bytes: 13 };
  const reader = new StreamReader();
  const [sink, warned] = [reader.pipe(new Collector()), once(process, 'warning')];
  reader.open(`${name}.1`);
  await reader.closeWait();
  assert.deepEqual([sink.numbers, reader.damage.length], [[0, 2], 1]);
  assert.throws(() => {
    throw reader.damage[0];
  }, cut);
  assert.match((await warned)[0].message, /13 bytes are left unread/);
  reader.open(`${name}.1`, { strict: true });
  await assert.rejects(reader.closeWait(), cut);
  assert.deepEqual(sink.numbers, [0, 2, 0]);
});

test('damage fails after the records before it, or is passed over with recover', async () => {
  const records = numberedRecords(40, 20);
  const path = rogueFile(records.toSpliced(20, 0, Buffer.alloc(11)));
  const sink = new Collector();
  await assert.rejects(
    replay(path, (reader) => reader.pipe(sink)),
    { name: 'DaqError', code: 'ERR_DAQ_CORRUPT', offset: 560 },
  );
  assert.deepEqual(sink.numbers, range(20));
  const damage = [];
  const { numbers } = await replay(path, undefined, { recover: true, onDamage: (error) => damage.push(error) });
  assert.deepEqual([numbers.slice(0, 19), numbers.slice(-20), damage.length], [range(19), range(40).slice(20), 1]);
  await assert.rejects(replay(scratch('page.html', '<!DOCTYPE html><html></html>')), { code: 'ERR_DAQ_FORMAT' });
});

test("a live peer's frames come as they are sent", async (t) => {
  let socket;
  const peer = await serve(t, (accepted) => (socket = accepted).write(a));
  const sink = new Collector();
  const done = replay(peer, (reader) => reader.pipe(sink));
  await until(() => sink.frames.length === 1);
  socket.end(b);
  await done;
  assert.deepEqual(sink.numbers, [0, 1]);
});

test('a peer that is silent or absent fails, and close() ends any wait', async (t) => {
  const peer = await serve(t, (socket) => socket.resume());
  await assert.rejects(replay(peer, undefined, { timeout: 30 }), { code: 'ETIMEDOUT' });
  await assert.rejects(replay(`tcp://connect/${await freePort()}/127.0.0.1`), { code: 'ECONNREFUSED' });
  for (const waiting of [peer, `tcp://listen/${await freePort()}/127.0.0.1`]) {
    await replay(waiting, (reader) => void setTimeout(() => reader.close(), 20));
  }
});

test('with a timeout it follows a run that is being written', async () => {
  const name = scratch('live.dat');
  writeFileSync(`${name}.1`, a);
  const reader = new StreamReader();
  const sink = reader.pipe(new Slave());
  reader.open(`${name}.1`, { timeout: -1 });
  for (const [count, ending] of [
    [1, 1],
    [2, 2],
    [3, 2],
  ]) {
    await until(() => sink.getFrameCount() === count);
    appendFileSync(`${name}.${ending}`, b);
  }
  await until(() => sink.getFrameCount() === 4);
  reader.open(`${name}.1`, { timeout: 10 });
  await reader.closeWait();
  assert.equal(sink.getFrameCount(), 8);
});

test('a first slave that comes after the replay began is warned of what it missed', async (t) => {
  const warn = t.mock.method(process, 'emitWarning', () => {});
  for (const isLate of [false, true]) {
    const reader = new StreamReader();
    reader.open(numberedFile(3));
    if (isLate) await until(() => !reader.isOpen());
    for (const slave of [new Collector(), new Collector()]) reader.pipe(slave);
    await reader.closeWait();
    assert.equal(warn.mock.callCount(), Number(isLate));
  }
  assert.match(warn.mock.calls[0].arguments[0], /began with no slave/);
});
