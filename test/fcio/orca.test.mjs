import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { fcio_open, FCIOWriter } from 'daqio/fcio';
import fc from 'fast-check';
import * as make from '../support/fcio.mjs';
import { scratch } from '../support/files.mjs';
import { bytesOfRun, check, current, readAll, rowsOf, runs, simulated } from '../support/runs.mjs';

const fcio = readFileSync(simulated({ fsp: true, streamid: 5 }));
const other = readFileSync(simulated({ seed: 2, samples: 11, streamid: 6 }));

test('each stream reads as its plain file does, alone and among the others', () => {
  const property = fc.property(
    fc.array(runs, { minLength: 1, maxLength: 6 }),
    fc.integer({ min: 1, max: 4000 }),
    (list, buffersize) => {
      const streams = Object.fromEntries(list.map((run, i) => [i + 1, bytesOfRun(run)]));
      const path = scratch('run.orca', make.orca(streams));
      const io = fcio_open(path, { buffersize });
      const seen = Object.fromEntries(Object.keys(streams).map((id) => [id, []]));
      const latestEvents = {};
      do {
        if (io.tag !== 8 || seen[io.streamid].length > 0) seen[io.streamid].push(current(io));
        if ([3, 6, 7].includes(io.tag)) latestEvents[io.streamid] = current(io).timestamp;
        assert.deepEqual(io.event && [...io.event.timestamp], latestEvents[io.streamid]);
      } while (io.get_record());
      assert.equal(io.read_bytes() + io.skipped_bytes(), readFileSync(path).length);
      for (const [id, bytes] of Object.entries(streams)) {
        assert.deepEqual(seen[id], readAll(bytes));
        assert.deepEqual(readAll(path, { streamid: Number(id) }), seen[id]);
      }
    },
  );
  check(property, 12);
});

test('compressed, in memory and through scan it gives the same', () => {
  const bytes = make.orca({ 5: fcio, 6: other });
  const fields = ['eventnumber', 'wf_max', 'life_time_nsec'];
  for (const source of [bytes, scratch('run.orca.gz', gzipSync(bytes))]) {
    assert.deepEqual(readAll(source, { streamid: 6 }), readAll(other));
    assert.deepEqual(rowsOf(source, { fields, streamid: 6 }), rowsOf(other, { fields }));
  }
});

test('a stream that is not there is an error that lists those that are', () => {
  const bytes = make.orca({ 5: fcio, 6: other });
  assert.throws(() => fcio_open(bytes, { streamid: 9 }), { name: 'RangeError', message: /\(5, 6\), but is 9/ });
  assert.throws(() => rowsOf(bytes, { fields: ['type'], streamid: 9 }), RangeError);
});

test('the header is an object, in which a key is only data', () => {
  const extra =
    '<key>__proto__</key><dict><key>run</key><integer>9007199254740993</integer></dict>' +
    '<key>list</key><array><real>1.5</real><true/><string>a &lt; b</string><data>AQI=</data><dict/></array>';
  const header = fcio_open(make.orca({ 5: fcio }, { extra })).orca_header;
  assert.equal(header.dataDescription.Listener.Kind0.decoder, 'ORFCIOConfigDecoder');
  assert.deepEqual(header.list, [1.5, true, 'a < b', Buffer.of(1, 2), {}]);
  assert.deepEqual(
    [header.run, Object.getOwnPropertyDescriptor(header, '__proto__').value],
    [undefined, { run: 9007199254740993n }],
  );
  assert.equal(fcio_open(fcio).orca_header, undefined);
});

test('a file with no FlashCam packets, and headers past the limits, get messages that say so', () => {
  const foreign = make.orcaHeader({ decoders: ['OR1DHistoDecoder'] });
  assert.throws(() => fcio_open(foreign), { code: 'ERR_DAQ_FORMAT', message: /no FlashCam packets/ });
  const deep = make.orcaHeader({ extra: `<key>x</key>${'<array>'.repeat(99)}${'</array>'.repeat(99)}` });
  assert.throws(() => fcio_open(deep), { code: 'ERR_DAQ_LIMIT', message: /64 levels/ });
  const huge = Buffer.concat([make.words(2 ** 24, 2 ** 26 - 8), make.orcaHeader().subarray(8)]);
  assert.throws(() => fcio_open(huge), { code: 'ERR_DAQ_LIMIT', message: /32 MiB/ });
});

test('a cut anywhere inside a packet gives whole records and is reported', () => {
  const packets = make.orcaPackets(fcio, 5);
  const start = Buffer.concat([make.orcaHeader(), ...packets.slice(0, 3)]);
  const all = readAll(fcio);
  for (let size = 1; size < packets[3].length; size++) {
    const codes = [];
    const bytes = Buffer.concat([start, packets[3].subarray(0, size)]);
    const records = readAll(scratch('cut.orca', bytes), { onDamage: ({ code }) => codes.push(code) });
    assert.deepEqual([records.slice(0, 5), codes], [all.slice(0, 5), ['ERR_DAQ_TRUNCATED']]);
    assert.ok(records.length <= 7);
  }
});

test('a writer takes one stream out byte for byte, and refuses to mix two', () => {
  const copy = (options) => {
    const [io, path] = [fcio_open(make.orca({ 5: fcio, 6: other }), options), scratch('out.fcio')];
    const writer = new FCIOWriter(path);
    do writer.putRecord(io);
    while (io.get_record());
    writer.close();
    return readFileSync(path);
  };
  assert.deepEqual(copy({ streamid: 5 }), fcio);
  assert.throws(() => copy({}), /several streams/);
});

test('a packet whose data id is undeclared, or is that of a run packet, is damage and costs only itself', () => {
  const packets = make.orcaPackets(other, 6);
  const numbers = (records) => records.filter((record) => record.timestamp).map((record) => record.timestamp[0]);
  const all = numbers(readAll(other));
  for (const id of [0x7f00 << 16, 0x80000000, 0, make.runPacket.readUInt32LE(0) & ~0x3ffff]) {
    for (const index of [2, 3, packets.length - 2]) {
      const changed = packets.map((packet) => Buffer.from(packet));
      changed[index].writeInt32LE(id | (changed[index].readUInt32LE(0) & 0x3ffff));
      const bytes = Buffer.concat([make.orcaHeader(), ...changed]);
      const offset = bytes.length - Buffer.concat(changed.slice(index)).length;
      assert.throws(() => readAll(scratch('id.orca', bytes)), { code: 'ERR_DAQ_CORRUPT', offset });
      const lost = [];
      const kept = numbers(readAll(bytes, { recover: true, onDamage: (error) => lost.push(error.lost_bytes) }));
      assert.deepEqual(lost, [packets[index].length]);
      assert.ok(all.length - kept.length <= 1 && kept.every((number) => all.includes(number)));
    }
  }
});

test('junk whose length points past the end is damage, and not a truncated end', () => {
  const packets = make.orcaPackets(other, 6);
  const header = make.orcaHeader({ decoders: [...make.DECODERS, 'OR1DHistoDecoder'] });
  const records = make.split(other).map(({ bytes }) => bytes);
  const inputs = [
    [header, ...packets.toSpliced(3, 0, make.words((5 << 18) | 0x3ffff, 7, 7))],
    [header, ...packets.toSpliced(3, 0, Buffer.from('some text that does not belong here'))],
    records.toSpliced(4, 0, make.words(5_000_000, 7)),
    records.toSpliced(4, 0, make.words(-77, 5_000_000, 7)),
  ];
  for (const parts of inputs) {
    const path = scratch('junk.orca', Buffer.concat(parts));
    assert.throws(() => readAll(path), { code: 'ERR_DAQ_CORRUPT' });
    assert.throws(() => rowsOf(path, { fields: ['eventnumber'] }), { code: 'ERR_DAQ_CORRUPT' });
    assert.deepEqual(readAll(path, { recover: true, onDamage() {} }), readAll(other));
  }
});
