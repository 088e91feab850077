// Rogue's legacy format, which has to be told from the current one by content alone.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { FileReader, Slave, StreamReader } from 'daqio/rogue';
import fc from 'fast-check';
import { daqio, scratch } from '../support/files.mjs';
import { legacyRecord, payload, record, recordsOf, rogueFile } from '../support/rogue.mjs';
import { check, quiet } from '../support/runs.mjs';

const mapped = (Type, count, seed, toValue) => Buffer.from(Type.from(payload(count, seed), toValue).buffer);

// Each gives a payload of `words` 32-bit words. Small integers are the hard case, since they read as lengths.
const payloads = {
  random: (words, i) => payload(4 * words, i),
  samples: (words, i) => mapped(Uint16Array, 2 * words, i, (byte) => 100 + (byte & 15)),
  'small integers': (words, i) => mapped(Uint32Array, words, i, (byte) => byte + 1),
  counters: (words, i) => mapped(Uint32Array, words, i, (_, k) => i + k),
  'addresses and values': (words, i) => mapped(Uint32Array, words, i, (byte, k) => (k % 2 ? byte : 2 ** 29 + k)),
  zeros: (words) => Buffer.alloc(4 * words),
};

const runs = (minCount) =>
  fc
    .record({
      kind: fc.constantFrom(...Object.keys(payloads)),
      words: fc.integer({ min: 1, max: 600 }),
      varies: fc.boolean(),
      count: fc.integer({ min: minCount, max: 60 }),
      firstText: fc.constantFrom(0, 3, Infinity),
    })
    .map(({ kind, words, varies, count, firstText }) =>
      Array.from({ length: count }, (_, i) =>
        i >= firstText && (i - firstText) % 7 === 0
          ? `Root.Time:${7 ** (i % 9)}\n`
          : payloads[kind](words + (varies ? (i * 37) % 50 : 0), i),
      ),
    );

const asLegacy = (run) => Buffer.concat(run.map((data) => legacyRecord(data)));
const asCurrent = (run) => run.map((data) => record(data, { channel: typeof data === 'string' ? 6 : 0 }));

test('a legacy file gives its records with the type as the channel, from every kind of source', () => {
  const property = fc.property(runs(3), fc.boolean(), (run, recover) => {
    const bytes = asLegacy(run);
    for (const source of [rogueFile([bytes]), bytes, gzipSync(bytes)]) {
      assert.deepEqual(recordsOf(new FileReader(source, { strict: true, recover })), asCurrent(run));
    }
  });
  check(property, 200);
});

test('a current file is never taken for a legacy one, even if it is truncated or damaged', () => {
  const property = fc.property(runs(1), fc.nat(), fc.boolean(), (run, seed, isZeroed) => {
    const records = asCurrent(run);
    const bytes = Buffer.concat(records);
    // Of all ends, that of the first record in the legacy reading is the most misleading.
    const at = seed % 4 === 0 && !isZeroed ? 4 + 4 * bytes.readUInt32LE(0) : seed % (bytes.length + 1);
    const found = [];
    try {
      const reader = new FileReader(
        isZeroed ? Buffer.concat([bytes.subarray(0, at)], bytes.length) : bytes.subarray(0, at),
        quiet,
      );
      for (const [header, data] of reader.records()) found.push(record(data, header));
    } catch (error) {
      assert.match(error.code, /^ERR_DAQ_/);
    }
    let end = 0;
    const whole = records.filter((one) => (end += one.length) <= at);
    assert.deepEqual(found.slice(0, whole.length), whole);
    assert.ok(found.length <= whole.length + Number(isZeroed));
  });
  check(property, 600);
});

const kpix = Array.from({ length: 400 }, (_, i) =>
  i % 5 === 4 ? `Root.Kpix[${i}].Count:${i * i}\n` : payloads['addresses and values'](2059, i),
);
const kpixBytes = asLegacy(kpix);
const starts = kpix.reduce((list, data) => [...list, list.at(-1) + 4 + data.length], [0]);

test('offsets, seek, channels and a truncated end count the 4-byte headers', () => {
  const reader = new FileReader(rogueFile([kpixBytes.subarray(0, -5)]), quiet);
  assert.deepEqual(
    Array.from(reader.records(), ([header]) => header.offset),
    starts.slice(0, -2),
  );
  assert.deepEqual(
    reader.damage.map(({ code, offset }) => [code, offset]),
    [['ERR_DAQ_TRUNCATED', starts.at(-2)]],
  );
  for (const index of [390, 4, 250]) {
    reader.seek(index);
    assert.deepEqual(recordsOf(reader), asCurrent(kpix).slice(index, -1));
  }
  const texts = recordsOf(new FileReader(kpixBytes, { channels: [6] }));
  assert.deepEqual(texts, asCurrent(kpix.filter((data) => typeof data === 'string')));
});

test('records above a block, a lone record and the XML types are read', () => {
  const large = [payload(3_000_000, 1), payload(700_000, 2), 'Root.A:1', payload(3_000_000, 3)];
  for (const run of [large, [payload(400, 4)], ['a']]) {
    for (const source of [rogueFile([asLegacy(run)]), gzipSync(asLegacy(run), { level: 1 })]) {
      assert.deepEqual(recordsOf(new FileReader(source, { strict: true })), asCurrent(run));
    }
  }
  const types = [1, 2, 3, 4, 5];
  const reader = new FileReader(Buffer.concat(types.map((type) => legacyRecord('<status></status>', type))));
  assert.deepEqual(
    Array.from(reader.records(), ([header]) => header.channel),
    types,
  );
});

test('a bad type or a length of 0 is damage, after the records before it', () => {
  for (const [word, message] of [
    [0x70000001, /type 7/],
    [0, /length of 0/],
  ]) {
    const bytes = Buffer.from(kpixBytes);
    bytes.writeUInt32LE(word, starts[20]);
    assert.throws(() => recordsOf(new FileReader(bytes)), { code: 'ERR_DAQ_CORRUPT', offset: starts[20], message });
  }
});

test('recovery keeps the records away from the damage, and makes up none', () => {
  const from = fc.oneof(fc.constant(0), fc.integer({ min: 0, max: starts[300] }));
  const fault = fc.constantFrom('zeroed', 'garbage', 'missing');
  const property = fc.property(from, fc.integer({ min: 1, max: 40_000 }), fault, (from, size, fault) => {
    const patch = fault === 'zeroed' ? Buffer.alloc(size) : payload(fault === 'garbage' ? size : 0, from);
    const damaged = Buffer.concat([kpixBytes.subarray(0, from), patch, kpixBytes.subarray(from + size)]);
    const offsets = Array.from(new FileReader(damaged, { recover: true, ...quiet }).records(), ([{ offset }]) =>
      offset < from + patch.length ? offset : offset + size - patch.length,
    );
    assert.deepEqual(
      offsets.filter((offset) => !starts.includes(offset)),
      [],
    );
    const untouched = starts.slice(0, -1).filter((start, i) => starts[i + 1] <= from || start >= from + size);
    const lost = untouched.filter((start) => !offsets.includes(start));
    assert.ok(lost.length <= 2, `lost the records at ${lost}`);
  });
  check(property, 60);
});

test('StreamReader replays a split run', async () => {
  const base = scratch('run.dat');
  [kpix.slice(0, 9), kpix.slice(9, 20), kpix.slice(20, 22)].forEach((part, i) =>
    writeFileSync(`${base}.${i + 1}`, asLegacy(part)),
  );
  const found = [];
  const reader = new StreamReader();
  reader.pipe(
    new (class extends Slave {
      acceptFrame(frame) {
        found.push(record(frame.bytes, { channel: frame.getChannel() }));
      }
    })(),
  );
  reader.open(`${base}.1`);
  await reader.closeWait();
  assert.deepEqual(found, asCurrent(kpix.slice(0, 22)));
});

test('a live peer that pauses after its first record has that record delivered, in either format', async (context) => {
  const data = payload(400, 1);
  for (const first of [legacyRecord(data), record(data)]) {
    const server = createServer((socket) =>
      socket
        .on('error', () => {})
        .resume()
        .write(first),
    );
    await once(server.listen(0, '127.0.0.1'), 'listening');
    context.after(() => server.close());
    const reader = new FileReader(`tcp://connect/${server.address().port}/127.0.0.1`);
    const { value } = await reader.records()[Symbol.asyncIterator]().next();
    assert.deepEqual(value[1], data);
    reader.close();
  }
});

test('the commands call an undamaged file undamaged, and copy all of it', () => {
  const path = rogueFile([kpixBytes]);
  assert.equal(daqio(['check', path]).status, 0);
  assert.equal(daqio(['check', '-'], { input: kpixBytes }).status, 0);
  const copy = scratch('copy.dat');
  assert.equal(daqio(['copy', path, copy, '--recover']).status, 0);
  assert.deepEqual(recordsOf(new FileReader(copy)), asCurrent(kpix));
});
