import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { FileReader } from 'daqio/rogue';
import fc from 'fast-check';
import { configRecord, payload, record, recordsOf, recordsOfAsync, rogueFile } from '../support/rogue.mjs';

const options = { recover: true, onDamage() {} };
const mapped = (Type, size, seed, toValue) => Buffer.from(Type.from(payload(size, seed), toValue).buffer);

// Each gives record `i` of a run. Small integers are the hard case, since they read as lengths.
const runs = {
  'random bytes': (i) => record(payload(1 + ((i * 7919) % 900), i), { channel: i % 3, flags: i * 4099 }),
  'small records': (i) => record(payload(25 + (i % 9), i), { channel: 2 * (i % 2) }),
  waveforms: (i) => record(mapped(Uint16Array, 200, i, (byte) => 100 + (byte & 15))),
  counters: (i) => record(mapped(Uint32Array, 64, i, (byte) => byte + 4)),
  'mostly zeros': (i) => record(mapped(Uint8Array, 300, i, (byte) => (byte < 4 ? byte + 1 : 0))),
};

// Their sizes vary, and their words have the range of the lengths.
const words = (i, toValue) => mapped(Uint32Array, 10 + ((i * 7919) % 61), i, toValue);
runs['small integers on channels of their own'] = (i) => record(words(i, Number), { channel: 1 + (i % 2) });
// Many places in these payloads pass for headers, so some sound records near damage are given up.
const ambiguousRuns = {
  'tiny integers': (i) => record(words(i, (byte) => byte & 15)),
  'small integers and zeros': (i) => record(words(i, (byte) => (byte & 1 ? byte + (byte & 2) / 2 : 0))),
  'small integers with varying flags': (i) => record(words(i, Number), { flags: i }),
};

// Each gives the bytes that take the place of `size` bytes.
const faults = {
  zeroed: (size) => Buffer.alloc(size),
  garbage: (size, seed) => payload(size, 5000 + seed),
  missing: () => Buffer.alloc(0),
};

for (const [kind, make] of Object.entries({ ...runs, ...ambiguousRuns })) {
  const records = Array.from({ length: 400 }, (_, i) => make(i));
  const bytes = Buffer.concat(records);
  let end = 0;
  const starts = records.map((one) => (end += one.length) - one.length);

  test(`${kind}: the records away from the damage come back, and no header is made up`, () => {
    const place = fc.integer({ min: starts[30], max: starts[200] });
    const size = fc.integer({ min: 1, max: starts[60] });
    const property = fc.property(fc.constantFrom(...Object.keys(faults)), place, size, (fault, from, size) => {
      const patch = faults[fault](size, from);
      const damaged = Buffer.concat([bytes.subarray(0, from), patch, bytes.subarray(from + size)]);
      const reader = new FileReader(damaged, options);
      const found = Array.from(reader.records(), ([header]) => header);
      const offsets = new Set(
        found.map(({ offset }) => (offset < from + patch.length ? offset : offset + size - patch.length)),
      );
      assert.deepEqual(
        [...offsets].filter((offset) => !starts.includes(offset)),
        [],
      );
      const untouched = starts.filter((start, i) => start + records[i].length <= from || start >= from + size);
      assert.ok(untouched.filter((start) => !offsets.has(start)).length <= (kind in runs ? 1 : 30));
      const given = found.reduce((sum, header) => sum + 8 + header.size, 0);
      assert.equal(
        reader.damage.reduce((sum, loss) => sum + loss.lost_bytes, given),
        damaged.length,
      );
    });
    fc.assert(property, { seed: 6, numRuns: 100 });
  });

  test(`${kind}: a sound file loses nothing`, () => {
    const reader = new FileReader(bytes, options);
    assert.deepEqual(recordsOf(reader), records);
    assert.deepEqual(reader.damage, []);
  });
}

const first = Array.from({ length: 30 }, (_, i) => record(payload(500, i)));
const second = [
  configRecord('root.Run: 2'),
  ...Array.from({ length: 9 }, (_, i) => record(payload(70, i), { channel: 5 })),
];

test('a cut run followed by another, from each kind of source', async () => {
  const bytes = Buffer.concat([Buffer.concat(first).subarray(0, -400), ...second]);
  for (const source of [rogueFile([bytes]), gzipSync(bytes)]) {
    const reader = new FileReader(source, options);
    assert.deepEqual(recordsOf(reader), [...first.slice(0, -1), ...second]);
    assert.deepEqual(await recordsOfAsync(reader), [...first.slice(0, -1), ...second]);
    assert.deepEqual(
      reader.damage.map((loss) => [loss.code, loss.offset, loss.lost_bytes]),
      [['ERR_DAQ_CORRUPT', 29 * 508, 108]],
    );
  }
});

test('damage at the start, between records and at the end, of many megabytes', async () => {
  const gaps = [Buffer.alloc(3_000_001), payload(2_000_000, 99), Buffer.alloc(700_000)];
  const reader = new FileReader(rogueFile([gaps[0], ...first, gaps[1], ...second, gaps[2]]), options);
  assert.deepEqual(await recordsOfAsync(reader), [...first, ...second]);
  assert.deepEqual(
    reader.damage.map((loss) => loss.lost_bytes),
    gaps.map((gap) => gap.length),
  );
  reader.seek(30);
  assert.deepEqual(recordsOf(reader), second);
  assert.equal(reader.damage.length, 3);
});

test('a long stretch of samples whose header is gone gives no record', () => {
  const stretches = [
    mapped(Uint16Array, 200_000, 1, (byte) => 2 + (byte & 3)),
    mapped(Uint32Array, 100_000, 2, (byte, i) => 19 * byte + (i % 19)),
  ];
  for (const stretch of stretches) {
    const reader = new FileReader(rogueFile([...first, Buffer.alloc(8), stretch, ...first]), options);
    assert.deepEqual(recordsOf(reader), [...first, ...first]);
  }
});

test('records larger than any before are kept', () => {
  const records = [first[0], record(Buffer.alloc(17 << 20, 0xee)), first[1]];
  const reader = new FileReader(rogueFile(records), options);
  assert.deepEqual(recordsOf(reader), records);
});
