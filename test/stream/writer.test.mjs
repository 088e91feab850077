import assert from 'node:assert/strict';
import { once } from 'node:events';
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { test } from 'node:test';
import { gunzipSync } from 'node:zlib';
import { Fifo, Frame, Master, Stage, StreamWriter } from 'daqio/rogue';
import { scratch } from '../support/files.mjs';
import { record } from '../support/rogue.mjs';
import {
  logsOf,
  numbered,
  numberedFile,
  numberedRecords,
  numberOf,
  range,
  replay,
  runScript,
  until,
} from './support.mjs';

const needsFullDevice = { skip: !existsSync('/dev/full') };
const text = (payload, meta) => Frame.from(Buffer.from(payload), meta);

function opened(path, setUp = () => {}) {
  const writer = new StreamWriter();
  setUp(writer);
  writer.open(path);
  return [writer, (frame, channel = 0) => writer.getChannel(channel).acceptFrame(frame)];
}

test('channels, errors, empty frames and raw mode', async () => {
  const path = scratch('out.dat', Buffer.alloc(1000, 1));
  const [writer, write] = opened(path);
  const meta = { channel: 7, error: 1, flags: 0x1234 };
  write(text('own', meta));
  write(text('set', meta), 9);
  write(text(''));
  writer.setDropErrors(true);
  write(text('bad', meta));
  writer.setRaw(true);
  write(text('raw'));
  assert.equal(writer.getChannel(9), writer.getChannel(9));
  assert.deepEqual(
    [writer.isOpen(), writer.getRaw(), writer.getFrameCount(), writer.getTotalSize()],
    [true, true, 3, 25],
  );
  void writer.close();
  write(text('late'));
  const expected = [record('own', meta), record('set', { ...meta, channel: 9 }), Buffer.from('raw')];
  assert.deepEqual([readFileSync(path), writer.isOpen()], [Buffer.concat(expected), false]);
  await writer.close();
});

test('a run is split before the record that would pass the limit, and no segment of an older run is left', async () => {
  const name = scratch('split.dat');
  for (const i of [1, 2, 3, 4]) writeFileSync(`${name}.${i}`, 'an older and longer run of frames');
  const [writer, write] = opened(name, (w) => w.setMaxSize(24));
  for (const i of range(3)) write(numbered(i));
  assert.throws(() => write(numbered(9, 17)), { name: 'RangeError', message: /25 bytes is larger than .* 24/ });
  assert.deepEqual([writer.getCurrentSize(), writer.getTotalSize()], [12, 36]);
  await writer.close();
  assert.deepEqual(
    [1, 2, 3, 4].map((i) => statSync(`${name}.${i}`, { throwIfNoEntry: false })?.size),
    [24, 12, undefined, undefined],
  );
  assert.deepEqual((await replay(`${name}.1`)).numbers, range(3));
});

test('a split run does not lead on into old segments that lay past a gap', async () => {
  const name = scratch('run.dat');
  writeFileSync(`${name}.3`, Buffer.concat(numberedRecords(5)));
  const [writer, write] = opened(name, (w) => w.setMaxSize(12));
  for (const i of range(2)) write(numbered(i));
  await writer.close();
  assert.deepEqual((await replay(`${name}.1`)).numbers, range(2));
});

test('it compresses by the ending, split runs too', async () => {
  const input = numberedFile(3000, 200);
  const [gz, zst] = [scratch('run.dat.gz'), scratch('run.dat')];
  const writers = [opened(gz)[0], opened(`${zst}.zst`, (w) => w.setMaxSize(100_000))[0]];
  await replay(input, (reader) => writers.map((writer) => reader.pipe(writer.getChannel(0))));
  await Promise.all(writers.map((writer) => writer.close()));
  assert.ok(gunzipSync(readFileSync(gz)).equals(readFileSync(input)));
  assert.ok(statSync(`${zst}.2.zst`).size < 50_000);
  assert.deepEqual((await replay(`${zst}.1.zst`)).numbers, range(3000));
});

test('the buffer size decides when bytes reach the file, and the bandwidth falls off', async () => {
  const path = scratch();
  const [writer, write] = opened(path, (w) => w.setBufferSize(20));
  assert.deepEqual(
    range(3).map((i) => (write(numbered(i)), statSync(path).size)),
    [0, 24, 24],
  );
  await until(() => (write(numbered(0)), writer.getBandwidth() >= 24));
  await until(() => writer.getBandwidth() === 0);
  await writer.close();
});

test('waitFrameCount tells whether the count was reached', async () => {
  const [writer, write] = opened(scratch());
  const [reached, never] = [writer.waitFrameCount(1), writer.waitFrameCount(2)];
  assert.equal(await writer.waitFrameCount(1, 5), false);
  write(numbered(0));
  assert.equal(await reached, true);
  await writer.close();
  assert.equal(await never, false);
});

test('close() waits for a Fifo before it', async () => {
  const [path, master] = [scratch(), new Master()];
  const [writer] = opened(path);
  master.pipe(new Fifo()).pipe(new Fifo()).pipe(writer.getChannel(0));
  for (const i of range(5000)) master.sendFrame(numbered(i));
  await writer.close();
  assert.ok(readFileSync(path).equals(Buffer.concat(numberedRecords(5000))));
});

test(
  'a full disk reaches the replay and close(), with or without a Fifo or a full buffer',
  needsFullDevice,
  async () => {
    for (const count of [1, 20_000]) {
      for (const tap of [(reader) => reader, (reader) => reader.pipe(new Fifo())]) {
        const [writer] = opened('/dev/full');
        const wire = (reader) => tap(reader).pipe(writer.getChannel(0));
        await assert.rejects(replay(numberedFile(count, 100), wire), { code: 'ENOSPC', path: '/dev/full' });
        await assert.rejects(writer.close(), { code: 'ENOSPC' });
      }
    }
  },
);

test('a stage behind a Fifo can close the writer after it, and start the next file', async () => {
  const paths = range(3).map(() => scratch());
  const [writer] = opened(paths[0]);
  class Rotator extends Stage {
    async acceptFrame(frame) {
      if (writer.getFrameCount() === 2) {
        await writer.close();
        writer.open(paths[numberOf(frame) / 2]);
      }
      await this.sendFrame(frame);
    }
  }
  await replay(numberedFile(6), (reader) => reader.pipe(new Fifo()).pipe(new Rotator()).pipe(writer.getChannel(0)));
  await writer.close();
  for (const [i, path] of paths.entries()) assert.deepEqual((await replay(path)).numbers, [2 * i, 2 * i + 1]);
});

test('after a failed write it takes nothing until it is opened again', needsFullDevice, async (t) => {
  logsOf(t);
  const [writer, write] = opened('/dev/full', (w) => w.setBufferSize(0));
  for (const i of range(2)) assert.throws(() => write(numbered(i)), { code: 'ENOSPC' });
  const master = new Master();
  master.pipe(new Fifo()).pipe(writer.getChannel(0));
  master.sendFrame(numbered(0));
  await assert.rejects(writer.close(), { code: 'ENOSPC' });
  assert.throws(() => writer.open(`${scratch()}/none`), { code: 'ENOENT' });
  writer.open(scratch());
  master.sendFrame(numbered(0));
  await writer.close();
  assert.equal(writer.getFrameCount(), 1);
});

test('a writer that is left open still writes at the exit, or fails the process', () => {
  const script = `const writer = new r.StreamWriter(); writer.open(args[0]);
    writer.getChannel(0).acceptFrame(r.Frame.from(Buffer.from('last'))); process.exit();`;
  const path = scratch();
  assert.equal(runScript(script, path).status, 0);
  assert.deepEqual(readFileSync(path), record('last'));
  if (needsFullDevice.skip) return;
  const { status, stderr } = runScript(script, '/dev/full');
  assert.deepEqual([status, stderr.includes('ENOSPC')], [1, true]);
});

test('it writes to a live peer, and hears of one that goes away', async (t) => {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close());
  const [peer, input] = [`tcp://connect/${server.address().port}/127.0.0.1`, numberedFile(8000, 2000)];
  const received = once(server, 'connection').then(([socket]) => socket.toArray());
  const [writer] = opened(peer);
  const send = () => replay(input, (reader) => reader.pipe(writer.getChannel(0)));
  await send();
  await writer.close();
  assert.ok(Buffer.concat(await received).equals(readFileSync(input)));
  server.once('connection', (socket) => socket.destroy());
  writer.open(peer);
  await assert.rejects(send(), /EPIPE|ECONNRESET/);
  await assert.rejects(writer.close(), /EPIPE|ECONNRESET/);
});
