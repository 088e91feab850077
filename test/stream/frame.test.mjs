import assert from 'node:assert/strict';
import { test } from 'node:test';
import { inspect } from 'node:util';
import { CombinerV2, Frame, Master, Slave } from 'daqio/rogue';
import fc from 'fast-check';
import { slaveOf } from './support.mjs';

test('the primary slave serves requests, and counts what is out until it is sent or disposed of', () => {
  const master = new Master();
  const [primary, other] = [master.pipe(new Slave()), master.pipe(new Slave())];
  primary.setFixedSize(8);
  const [first, second] = [master.reqFrame(20, true), master.reqFrame(1)];
  assert.deepEqual([first.getSize(), first.getPayload(), first.getAvailable(), first.bufferCount()], [24, 0, 24, 3]);
  assert.deepEqual([primary.getAllocCount(), primary.getAllocBytes(), other.getAllocCount()], [4, 32, 0]);
  master.sendFrame(first);
  master.sendFrame(first);
  assert.deepEqual([primary.getAllocCount(), primary.getAllocBytes()], [1, 8]);
  second[Symbol.dispose]();
  assert.equal(primary.getAllocBytes(), 0);
  assert.equal(new Master().reqFrame(5).getSize(), 5);
});

test('a slave may serve frames of its own', () => {
  const served = Frame.from(Buffer.alloc(9));
  const master = new Master();
  master.pipe(Object.assign(new Slave(), { acceptReq: () => served }));
  assert.equal(master.reqFrame(4), served);
});

test('reads and writes across buffers agree with a plain array', () => {
  const writes = fc.array(fc.tuple(fc.nat(40), fc.uint8Array({ maxLength: 24 })));
  fc.assert(
    fc.property(fc.nat(9), writes, (fixedSize, steps) => {
      const master = new Master();
      master.pipe(new Slave()).setFixedSize(fixedSize);
      const [frame, model] = [master.reqFrame(64), Buffer.alloc(64)];
      let end = 0;
      for (const [offset, bytes] of steps) {
        frame.write(bytes, offset);
        model.set(bytes, offset);
        end = Math.max(end, offset + bytes.length);
        assert.deepEqual(frame.read(new Uint8Array(bytes.length), offset), bytes);
      }
      const expected = model.subarray(0, end);
      for (const view of [frame.bytes, Buffer.from([...frame]), Buffer.concat(frame.buffers), frame.copy().bytes]) {
        assert.deepEqual(view, expected);
      }
      assert.equal(frame.buffers.length, Math.ceil(end / (fixedSize || 64)));
    }),
    { seed: 1 },
  );
});

test('a native frame that spans buffers arrives whole', () => {
  const combiner = new CombinerV2();
  let bytes;
  const primary = combiner.pipe(new Slave());
  primary.setFixedSize(3);
  const writer = combiner.pipe(new CombinerV2());
  writer.pipe(slaveOf((frame) => (bytes = frame.bytes)));
  combiner.acceptFrame(Frame.from(Buffer.from('abcdefgh')));
  combiner.sendBatch();
  writer.sendBatch();
  assert.equal(bytes.toString('latin1', 4, 12), 'abcdefgh');
  assert.equal(primary.getAllocCount(), 0);
});

test('each piece of metadata has its own bits', () => {
  const frame = Frame.from(Uint16Array.of(0x0201), { channel: 255, error: 128, flags: 0xfffe });
  frame.setFirstUser(1);
  assert.deepEqual(
    [frame.getFlags(), frame.getLastUser(), frame.getError(), frame.getChannel()],
    [0xff01, 255, 128, 255],
  );
  frame.setLastUser(2);
  frame.setError(3);
  assert.deepEqual(frame.copy().toJSON(), { channel: 255, error: 3, flags: 0x0201, bytes: Buffer.of(1, 2) });
  assert.equal(inspect(frame), 'Frame { channel: 255, error: 3, flags: 513, bytes: <Buffer 01 02> }');
});

test('misuse names what is wrong and changes nothing', () => {
  const frame = new Master().reqFrame(4);
  const cases = [
    [() => frame.write(Buffer.alloc(3), 2), RangeError, /3 bytes at offset 2 pass the frame's capacity of 4/],
    [() => frame.read(Buffer.alloc(1)), RangeError, /payload of 0/],
    [() => frame.write('text'), TypeError, /data must be/],
    [() => frame.write(Buffer.alloc(1), -1), RangeError, /offset must be/],
    [() => frame.setPayload(5), RangeError, /size must be an integer from 0 to 4/],
    [() => frame.setChannel(256), RangeError, /channel must be/],
    [() => Frame.from(Buffer.alloc(1), { chanel: 1 }), TypeError, /no 'chanel'/],
    [() => new Frame(), TypeError, /Frame.from/],
    [() => new Master().reqFrame(2 ** 31), RangeError, /size must be/],
    [() => new Master().sendFrame(Buffer.alloc(1)), TypeError, /frame must be a Frame/],
    [() => new Master().pipe({}), TypeError, /slave must be a Slave/],
    [() => new Slave().from(new Slave()), TypeError, /master must be a Master/],
    [() => new CombinerV2().connect(new Slave()), TypeError, /other must be a Stage/],
  ];
  for (const [call, { name }, message] of cases) assert.throws(call, { name, message });
  assert.deepEqual(frame.toJSON(), { channel: 0, error: 0, flags: 0, bytes: Buffer.alloc(0) });
});
