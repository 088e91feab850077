// What programs that were written for Rogue call.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import {
  DataReceiver,
  Device,
  Fifo,
  Frame,
  Master,
  RateDrop,
  Root,
  Slave,
  Stage,
  StreamReaderDevice,
  StreamWriter,
  StreamWriterDevice,
} from 'daqio/rogue';
import fc from 'fast-check';
import { scratch } from '../support/files.mjs';
import { Collector, numbered, numberedFile, numberOf, range, replay, sleep } from './support.mjs';

const path = numberedFile(600, 1000);

test('_acceptFrame is called once for each frame, however a subclass combines it with acceptFrame', async () => {
  const seen = [];
  const note = (frame) => void seen.push(numberOf(frame));
  const kinds = [
    class extends Slave {
      _acceptFrame(frame) {
        note(frame);
      }
    },
    class extends Slave {
      _acceptFrame = note;
    },
    class extends Slave {
      _acceptFrame(frame) {
        note(frame);
        super._acceptFrame(frame);
      }
    },
    class extends Slave {
      _acceptFrame(frame) {
        note(frame);
        super.acceptFrame(frame);
      }
    },
    class extends Slave {
      async _acceptFrame(frame) {
        await null;
        note(frame);
        super.acceptFrame(frame);
      }
    },
    class extends Slave {
      acceptFrame(frame) {
        super.acceptFrame(frame);
        this._acceptFrame(frame);
      }
      _acceptFrame(frame) {
        note(frame);
      }
    },
    class extends Fifo {
      _acceptFrame(frame) {
        note(frame);
      }
    },
    class extends DataReceiver {
      _acceptFrame(frame) {
        note(frame);
      }
    },
  ];
  for (const Kind of kinds) {
    await replay(path, (reader) => reader.pipe(new Kind()));
    assert.deepEqual(seen.splice(0), range(600), String(Kind));
  }
});

test('a stage written with the names of Python passes frames on', async () => {
  class Copier extends Stage {
    _acceptFrame(frame) {
      const copy = this._reqFrame(frame.getPayload(), true);
      copy.write(frame.bytes, 0);
      return this._sendFrame(copy);
    }
  }
  const sink = await replay(path, (reader) => reader.pipe(new Copier()).pipe(new Collector()));
  assert.deepEqual(sink.numbers, range(600));
});

test('devices are piped to and from as they are', async () => {
  const root = new Root();
  const [reader, receiver, writer] = [new StreamReaderDevice(), new DataReceiver(), new StreamWriterDevice()].map(
    (device) => root.add(device),
  );
  const [fifo, output] = [new Fifo(), scratch()];
  assert.equal(fifo.from(reader), reader);
  assert.equal(fifo.pipe(writer), writer);
  assert.equal(receiver.from(fifo), fifo);
  writer.DataFile.set(output);
  writer.Open();
  reader.DataFile.set(path);
  reader.Open();
  await reader.closeWait();
  await writer.Close();
  assert.deepEqual(readFileSync(output), readFileSync(path));
  assert.equal(receiver.FrameCount.get(), 600);
  fifo.unpipe(receiver);
  assert.equal(fifo.slaveCount(), 1);
  assert.throws(() => fifo.pipe(new Device()), /a Slave, or a device that receives frames/);
  root.countReset();
  assert.deepEqual([receiver.FrameCount.get(), receiver.ByteCount.get()], [0, 0]);
});

test('enableOnStart sets RxEnable at first and at each start', async () => {
  const root = new Root();
  const [off, on] = [false, true].map((enableOnStart) =>
    root.add(new DataReceiver({ name: `${enableOnStart}`, enableOnStart })),
  );
  assert.deepEqual([off.RxEnable.get(), on.RxEnable.get()], [false, true]);
  off.RxEnable.set(true);
  on.RxEnable.set(false);
  root.start();
  assert.deepEqual([off.RxEnable.get(), on.RxEnable.get()], [false, true]);
  await root.stop();
});

test('RateDrop rounds a count down', async () => {
  const sink = await replay(numberedFile(7), (reader) => reader.pipe(new RateDrop(false, 2.9)).pipe(new Collector()));
  assert.deepEqual(sink.numbers, [0, 3, 6]);
});

test('the writer device has rawMode and AutoName', async () => {
  const [writer, source] = [new StreamWriterDevice({ rawMode: true }), new Master()];
  writer.DataFile.set(scratch('any.dat'));
  writer.AutoName();
  assert.match(writer.DataFile.get(), /.\/data_\d{8}_\d{6}\.dat$/);
  writer.Open();
  source.pipe(writer);
  await source.sendAll([Buffer.from('one'), Buffer.from('two')]);
  await writer.Close();
  assert.equal(readFileSync(writer.DataFile.get(), 'utf8'), 'onetwo');
  assert.throws(() => new StreamWriterDevice({ rawMode: true, configChan: 1 }), /rawMode/);
});

test("a channel's waitFrameCount counts its own frames since open", async () => {
  const [writer, source] = [new StreamWriter(), new Master()];
  const channel = source.pipe(new Fifo()).pipe(writer.getChannel(3));
  for (const output of [scratch(), scratch()]) {
    writer.open(output);
    writer.getChannel(4).acceptFrame(numbered(0));
    assert.equal(await channel.waitFrameCount(1, 5), false);
    const waiting = channel.waitFrameCount(50);
    await sleep(1);
    for (const i of range(50)) source.sendFrame(numbered(i));
    assert.deepEqual([await waiting, writer.getFrameCount()], [true, 51]);
    await writer.close();
  }
});

test('appendFrame joins payloads, empties its argument, and leaves the memory of both alone', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.uint8Array(), fc.nat(9)), { minLength: 1 }), (pieces) => {
      const master = new Master();
      const pool = master.pipe(new Slave());
      const [first, ...others] = pieces.map(([bytes, spare]) => {
        const frame = master.reqFrame(bytes.length + spare);
        frame.write(bytes);
        return frame;
      });
      const views = [first, ...others].map((frame) => frame.bytes);
      for (const other of others) first.appendFrame(other);
      first[Symbol.dispose]();
      assert.deepEqual(first.bytes, Buffer.concat(pieces.map(([bytes]) => bytes)));
      assert.equal(
        first.getAvailable(),
        pieces.reduce((sum, [, spare]) => sum + spare, 0),
      );
      assert.deepEqual(
        views,
        pieces.map(([bytes]) => Buffer.from(bytes)),
      );
      assert.deepEqual([others.filter((other) => other.getSize() > 0), pool.getAllocCount()], [[], 0]);
    }),
    { seed: 1 },
  );
});

test('minPayload only extends, and getArray reads numbers at any offset', () => {
  const frame = new Master().reqFrame(9);
  frame.write(Uint8Array.of(9, 1, 0, 2, 1));
  frame.minPayload(2);
  assert.deepEqual(frame.getArray('uint16', 1), Uint16Array.of(1, 258));
  frame.minPayload(7);
  assert.deepEqual(frame.getArray('uint16', 3, 2), Uint16Array.of(258, 0));
  assert.throws(() => frame.minPayload(10), RangeError);
  assert.throws(() => Frame.from(Buffer.alloc(3)).getArray('uint16'), RangeError);
});
