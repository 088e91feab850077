// Damaged compressed data: what is unread is said, and recovery keeps the whole frames.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { fcio_open, scan } from 'daqio/fcio';
import { FileReader, StreamReader } from 'daqio/rogue';
import fc from 'fast-check';
import { bzip2, framesOf, gzip, inPieces, needsPython, withoutTable, xz } from '../support/compressed.mjs';
import { orca } from '../support/fcio.mjs';
import { daqio, scratch } from '../support/files.mjs';
import { legacyRecord, payload, record } from '../support/rogue.mjs';
import { check, quiet, simulated } from '../support/runs.mjs';

const recover = { recover: true, ...quiet };

function fcioRecords(source, options) {
  const io = fcio_open(source, options);
  const records = [];
  while (io.get_record()) records.push({ offset: io.offset, bytes: Buffer.from(io.bytes) });
  return { records, damage: io.damage };
}

function rogueRecords(source, options) {
  const reader = new FileReader(source, options);
  const records = Array.from(reader.records(), ([{ offset }, data]) => ({ offset, bytes: Buffer.from(data) }));
  return { records, damage: reader.damage };
}

function zstOf(content) {
  const path = scratch('run.zst');
  assert.equal(daqio(['copy', scratch('run', content), path]).status, 0);
  return readFileSync(path);
}

const flipped = (bytes, at) => Buffer.from(bytes).fill(bytes[at] ^ 0x10, at, at + 1);
const keyOf = ({ bytes }) => bytes.toString('latin1');

/** Checks that exactly the records outside the content's range came, with their own bytes. */
function assertKept(found, all, from, to) {
  const isOutside = (one, i) => one.offset >= to || (all[i + 1]?.offset ?? one.offset + one.bytes.length + 8) <= from;
  const [expected, keys] = [all.filter(isOutside).map(keyOf), found.map(keyOf)];
  assert.equal(keys.length, expected.length);
  assert.ok(keys.every((key, i) => key === expected[i]));
}

const fcio = readFileSync(simulated({ events: 1100, channels: 2, samples: 1000 }));
const samples = (i) => payload(3000 + 4 * (i % 5), i).map((byte, k) => (k % 2 ? 31 : byte));
const rogue = Buffer.concat(Array.from({ length: 1400 }, (_, i) => record(samples(i))));
const packedFcio = zstOf(fcio);
const packedRogue = zstOf(rogue);

for (const [name, content, packed, read] of [
  ['FCIO', fcio, packedFcio, fcioRecords],
  ['Rogue', rogue, packedRogue, rogueRecords],
]) {
  const all = read(content).records;
  const frames = framesOf(packed);
  const faults = fc.record({
    frame: fc.constantFrom(...frames.slice(1)),
    // The frame's magic number, its first block's header, its middle and its checksum.
    place: fc.constantFrom(0, 10, 0.5, -1),
    hasTable: fc.boolean(),
  });
  const damagedBy = ({ frame, place, hasTable }) => {
    const at = frame.at + (place < 0 ? frame.size - 1 : place < 1 ? Math.floor(frame.size * place) : place);
    return scratch('run.zst', flipped(hasTable ? packed : withoutTable(packed), at));
  };

  test(`${name}: a damaged frame gives no record, and the error says how much is unread`, () => {
    const property = fc.property(faults, (fault) => {
      const { contentAt } = fault.frame;
      assert.throws(
        () => read(damagedBy(fault), { strict: true }),
        (error) =>
          error.offset === contentAt &&
          (fault.hasTable ? error.lost_bytes === content.length - contentAt : error.lost_bytes > 0),
      );
    });
    check(property, 12);
  });

  test(`${name}: recovery loses exactly the records that touch the damaged frame`, () => {
    const property = fc.property(faults, (fault) => {
      const { contentAt, contentSize } = fault.frame;
      const { records, damage } = read(damagedBy(fault), recover);
      assertKept(records, all, contentAt, contentAt + contentSize);
      assert.deepEqual(
        damage.map(({ code }) => code),
        ['ERR_DAQ_CORRUPT'],
      );
      assert.match(damage[0].message, /zstd data is damaged/);
      if (fault.hasTable) assert.ok(damage[0].lost_bytes >= contentSize && damage[0].lost_bytes < contentSize + 9000);
    });
    check(property, 16);
  });
}

test('scan, the commands and StreamReader recover the same records as the loop', async () => {
  const path = scratch('run.zst', flipped(packedFcio, framesOf(packedFcio)[2].at + 5000));
  const numbers = Array.from(fcio_open(path, recover).events, (event) => event.eventnumber);
  assert.ok(numbers.length > 800 && numbers.length < 900);
  for (const threads of [1, 3]) {
    const batches = [...scan(path, { fields: ['eventnumber'], channels: [0], threads, ...recover })];
    assert.deepEqual(
      batches.flatMap(({ columns }) => [...columns.eventnumber]),
      numbers,
    );
  }
  const copy = scratch('copy.fcio');
  assert.equal(daqio(['copy', path, copy]).status, 1);
  assert.equal(daqio(['copy', path, copy, '--recover']).status, 3);
  assert.deepEqual(
    Array.from(fcio_open(copy, { strict: true }).events, (event) => event.eventnumber),
    numbers,
  );
  assert.ok(JSON.parse(daqio(['check', path, '--json']).stdout).lost_bytes >= 2 ** 20);

  const roguePath = scratch('run.dat.zst', flipped(packedRogue, framesOf(packedRogue)[2].at + 5000));
  const reader = new StreamReader();
  reader.open(roguePath, recover);
  await reader.closeWait();
  assert.deepEqual(reader.damage.map(String), rogueRecords(roguePath, recover).damage.map(String));
});

test('in gzip members, ORCA packets and legacy records are recovered too', () => {
  const legacy = Buffer.concat(Array.from({ length: 300 }, (_, i) => legacyRecord(samples(i))));
  const packets = orca({ 1: readFileSync(simulated({ events: 220, channels: 2, samples: 1000 })) });
  for (const [content, read] of [
    [legacy, rogueRecords],
    [packets, fcioRecords],
  ]) {
    const members = inPieces(content, 200_001, gzip);
    members[2] = flipped(members[2], 2);
    const all = read(content).records;
    const { records, damage } = read(Buffer.concat(members), recover);
    const known = new Set(all.map(keyOf));
    assert.ok(records.every((one) => known.has(keyOf(one))));
    assert.ok(all.length - records.length <= Math.ceil((all.length * 200_001) / content.length) + 2);
    assert.equal(keyOf(records.at(-1)), keyOf(all.at(-1)));
    assert.equal(damage.length, 1);
  }
});

test('a failed checksum puts its whole frame in doubt, even where that frame has been delivered', () => {
  const members = inPieces(fcio, 1_500_000, gzip);
  members[1] = flipped(members[1], members[1].length - 6);
  const path = scratch('run.gz', Buffer.concat(members));
  const doubt = { code: 'ERR_DAQ_CORRUPT', offset: 1_500_000, message: /may be wrong/ };
  assert.throws(() => fcioRecords(path), doubt);
  const { records, damage } = fcioRecords(path, recover);
  assert.throws(() => {
    throw damage[0];
  }, doubt);
  assert.ok(damage[0].lost_bytes >= 1_500_000);
  assert.ok(records.at(-1).bytes.equals(fcio.subarray(-records.at(-1).bytes.length)));
});

test('damaged bzip2 and xz data is reported, and recovery goes on at the next stream', needsPython, () => {
  const content = rogue.subarray(0, 450_000);
  const all = rogueRecords(content, quiet).records;
  for (const compress of [bzip2, xz]) {
    const streams = inPieces(content, 150_000, compress);
    streams[1] = flipped(streams[1], 2000);
    const path = scratch('run.dat', Buffer.concat(streams));
    assert.throws(
      () => rogueRecords(path),
      (error) => error.code === 'ERR_DAQ_CORRUPT' && error.lost_bytes > 0,
    );
    const { records, damage } = rogueRecords(path, recover);
    assert.deepEqual(records.slice(-45).map(keyOf), all.slice(-45).map(keyOf));
    assert.match(damage[0].message, /data is damaged/);
  }
});

test('a damaged seek table costs no record', () => {
  for (const fromEnd of [9, 13, 22]) {
    const { records } = fcioRecords(flipped(packedFcio, packedFcio.length - fromEnd), { strict: true });
    assert.equal(records.at(-1).offset + records.at(-1).bytes.length, fcio.length);
  }
});
