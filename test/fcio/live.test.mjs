import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, readFileSync, truncateSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { test } from 'node:test';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { fcio_open, fcioOpenAsync, FCIOWriter, scan } from 'daqio/fcio';
import * as make from '../support/fcio.mjs';
import { cliPath, freePort, scratch } from '../support/files.mjs';
import { current, quiet, readAll, simulated } from '../support/runs.mjs';

const bytes = readFileSync(simulated({ events: 6, fsp: true }));
const pieces = make.split(bytes);
const row = [1, 2, 3, 4, 5, 6];
const eventNumbered = (number) => make.event([row, row], { number });
const patient = { timeout: 20_000 };

/** A peer string to connect to, and the socket of whoever does. */
async function serve(context) {
  const server = createServer({ noDelay: true });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const accepted = once(server, 'connection').then(([socket]) => socket.on('error', () => {}));
  context.after(() => void (server.close(), accepted.then((socket) => socket.destroy())));
  return [`tcp://connect/${server.address().port}/127.0.0.1`, accepted];
}

async function recordsOf(io) {
  const records = [current(io)];
  while (await io.getRecordAsync()) records.push(current(io));
  io.close();
  return records;
}

async function send(peer) {
  const [writer, io] = [await FCIOWriter.openAsync(peer, patient), fcio_open(bytes)];
  do await writer.putRecord(io);
  while (io.get_record());
  await writer.close();
}

test('either end of a connection can be the writer, and the one that connects may come first', async () => {
  for (const writerListens of [true, false]) {
    const port = await freePort();
    const [listening, connecting] = [`tcp://listen/${port}/127.0.0.1`, `tcp://connect/${port}/127.0.0.1`];
    const late = (peer, start) => (peer === listening ? setTimeout(50).then(() => start(peer)) : start(peer));
    const sent = late(writerListens ? listening : connecting, send);
    const io = await late(writerListens ? connecting : listening, (peer) => fcioOpenAsync(peer, patient));
    assert.deepEqual(await recordsOf(io), readAll(bytes));
    await sent;
  }
});

test('with bytes that come one at a time, each record is delivered as soon as it is whole', async (context) => {
  const [peer, accepted] = await serve(context);
  const opening = fcioOpenAsync(peer, patient);
  const socket = await accepted;
  const trickle = async (part) => {
    for (const byte of part) await (socket.write(Buffer.of(byte)), setImmediate());
  };
  await trickle(bytes.subarray(0, pieces[2].end));
  const io = await opening;
  const records = [current(io)];
  for (const piece of pieces.slice(3)) {
    await Promise.all([io.getRecordAsync(), trickle(piece.bytes)]);
    records.push(current(io));
  }
  assert.deepEqual(records, readAll(bytes));
  io.close();
});

test('a timeout is told from the end, even inside a record, and reading goes on after it', async (context) => {
  const [peer, accepted] = await serve(context);
  accepted.then((socket) => socket.write(make.stream(make.config(), eventNumbered(1).subarray(0, 30))));
  const io = await fcioOpenAsync(peer, { timeout: 400 });
  assert.deepEqual([await io.getRecordAsync(), io.timed_out, io.damage], [false, true, []]);
  (await accepted).end(eventNumbered(1).subarray(30));
  assert.deepEqual([await io.getRecordAsync(), io.event.eventnumber], [true, 1]);
  assert.deepEqual([await io.getRecordAsync(), io.timed_out, io.damage], [false, false, []]);
});

test('a growing file is followed by the reader and by scan, and a record that never came whole is reported', async () => {
  const path = scratch('growing.fcio', make.stream(make.config(), eventNumbered(0)));
  const io = fcio_open(path, { timeout: 20, ...quiet });
  const batches = scan(path, { fields: ['eventnumber'], channels: [0], timeout: 20, ...quiet });
  const news = () => [
    Array.from(io.events, (event) => event.eventnumber),
    [...batches].flatMap(({ columns }) => [...columns.eventnumber]),
  ];
  assert.deepEqual(news(), [[0], [0]]);
  appendFileSync(path, Buffer.concat([eventNumbered(1), eventNumbered(2).subarray(0, 9)]));
  assert.deepEqual([...news(), io.timed_out, batches.timed_out], [[1], [1], true, true]);
  for (const reader of [io, batches]) {
    reader.close();
    assert.deepEqual(
      reader.damage.map(({ code, lost_bytes }) => [code, lost_bytes]),
      [['ERR_DAQ_TRUNCATED', 9]],
    );
  }
  const waiting = fcio_open(path, { timeout: -1 });
  waiting.seek(1);
  waiting.get_record();
  const next = waiting.getRecordAsync();
  await setTimeout(30);
  appendFileSync(path, eventNumbered(2).subarray(9));
  assert.deepEqual([await next, waiting.event.eventnumber], [true, 2]);
  waiting.close();
});

test('a locked file passes records from a writer in another process', async () => {
  const path = scratch('locked.fcio');
  const source = simulated({ events: 20 });
  const writer = spawn(process.execPath, [cliPath, 'copy', source, `lockedfile://${path}`, '--rate', '200']);
  const ended = once(writer, 'exit');
  let io;
  while (
    !(io = await fcioOpenAsync(`lockedfile://${path}`, patient).catch((error) => assert.equal(error.code, 'ENOENT')))
  )
    await setTimeout(10);
  const records = [current(io)];
  while (records.length < readAll(source).length && (await io.getRecordAsync())) records.push(current(io));
  io.close();
  assert.deepEqual([records, await ended], [readAll(source), [0, null]]);
});

test('a peer that is killed inside a record gives the whole ones and ERR_DAQ_TRUNCATED', async () => {
  const port = await freePort();
  const sent = make.stream(make.config(), eventNumbered(0), eventNumbered(1).subarray(0, 40));
  const program = `require('net').createServer((socket) => socket.write(Buffer.from('${sent.toString('hex')}', 'hex'))).listen(${port}, '127.0.0.1')`;
  const peer = spawn(process.execPath, ['-e', program]);
  const io = await fcioOpenAsync(`tcp://connect/${port}/127.0.0.1`, { ...patient, ...quiet });
  for await (const event of io.events) peer.kill('SIGKILL', assert.equal(event.eventnumber, 0));
  assert.deepEqual(
    io.damage.map(({ code, lost_bytes }) => [code, lost_bytes]),
    [['ERR_DAQ_TRUNCATED', 40]],
  );
});

const large = { trace: [new Uint16Array(32768)] };

test('a slow reader holds the writer back, and one that goes away is an error', async (context) => {
  const [peer, accepted] = await serve(context);
  const writer = await FCIOWriter.openAsync(peer);
  await writer.putConfig({ adcs: 1, eventsamples: 32768 });
  let count = 0;
  const writing = (async () => {
    for (; count < 5000; count++) await writer.putEvent(large);
  })();
  for (let before = -1; before !== count; await setTimeout(100)) before = count;
  assert.ok(count < 1000, `${count} events of 64 kB were taken`);
  (await accepted).destroy();
  await assert.rejects(writing, ({ code }) => ['EPIPE', 'ECONNRESET'].includes(code));
  assert.equal(writer.is_open(), false);
});

test('a blocking writer gives up on a reader that takes nothing for the timeout', async (context) => {
  const writer = new FCIOWriter((await serve(context))[0], { timeout: 50 });
  writer.putConfig({ adcs: 1, eventsamples: 32768 });
  assert.throws(() => Array.from({ length: 5000 }, () => writer.putEvent(large)), { code: 'ETIMEDOUT' });
});

test('connecting and waiting can be aborted, or time out', async () => {
  const port = await freePort();
  for (const peer of [`tcp://listen/${port}/127.0.0.1`, `tcp://connect/${port}/127.0.0.1`]) {
    const aborted = () => ({ timeout: -1, signal: AbortSignal.timeout(20) });
    await assert.rejects(fcioOpenAsync(peer, aborted()), { name: 'TimeoutError' });
    await assert.rejects(FCIOWriter.openAsync(peer, aborted()), { name: 'TimeoutError' });
    const batches = scan(peer, { fields: ['type'], ...aborted() });
    await assert.rejects(batches[Symbol.asyncIterator]().next(), { name: 'TimeoutError' });
    assert.throws(
      () => fcio_open(peer, { timeout: 20 }),
      ({ code }) => ['ETIMEDOUT', 'ECONNREFUSED'].includes(code),
    );
  }
});

test('scan gives the rows of a live peer without waiting for more', async () => {
  const port = await freePort();
  const batches = scan(`tcp://listen/${port}/127.0.0.1`, { fields: ['eventnumber'], ...patient })[
    Symbol.asyncIterator
  ]();
  const first = batches.next();
  let socket;
  while (!(await once((socket = connect(port, '127.0.0.1')), 'connect').catch(() => false))) await setTimeout(10);
  socket.write(make.stream(make.config(), eventNumbered(8)));
  assert.deepEqual([...(await first).value.columns.eventnumber], [8, 8]);
  socket.end();
  assert.ok((await batches.next()).done);
});

test('a followed file that is overwritten is an error, and not a wait for ever', () => {
  const path = simulated({ events: 20, seed: 77 });
  const io = fcio_open(scratch('followed.fcio', readFileSync(path)), { timeout: -1 });
  for (let n = 0; n < 20;) if (io.get_record() && io.tag === 3) n++;
  truncateSync(io.path, 100);
  assert.throws(() => [...io.tags], { code: 'ERR_DAQ_TRUNCATED', message: /overwritten/ });
  io.close();
});
