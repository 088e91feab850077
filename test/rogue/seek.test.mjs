import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { FileReader } from 'daqio/rogue';
import fc from 'fast-check';
import { scratch } from '../support/files.mjs';
import { batch, configRecord, payload, record, recordsOf, rogueFile } from '../support/rogue.mjs';

const noise = payload(400_000);
const sizeOf = (i) => (i % 50 === 7 ? 400_000 : i % 200 < 100 ? 20_000 : i % 9);
const data = Array.from({ length: 600 }, (_, i) =>
  record(noise.subarray(0, sizeOf(i)), { flags: i, channel: 2 * (i % 2) }),
);
const mixed = data.map((one, i) =>
  i % 10 === 3 ? Buffer.concat([configRecord(`root.At: ${i}\nroot.K${i}: 0x1${'0'.repeat(20)}`), one]) : one,
);
const files = [
  rogueFile(mixed.slice(0, 350)),
  rogueFile([]),
  scratch('run.gz', gzipSync(Buffer.concat(mixed.slice(350, 400)), { level: 1 })),
  rogueFile(mixed.slice(400)),
];

const stateOf = (reader, [header, bytes]) => ({
  ...header,
  last: bytes.at(-1),
  path: reader.path,
  counts: [reader.currCount, reader.totCount],
  config: structuredClone(reader.configDict),
});

test('after any seeks, a record comes as it does in a plain pass', async () => {
  const plain = new FileReader(files, { configChan: 1 });
  const expected = Array.from(plain.records(), (one) => stateOf(plain, one));
  const property = fc.asyncProperty(fc.array(fc.tuple(fc.nat(598), fc.boolean())), async (seeks) => {
    const reader = new FileReader(files, { configChan: 1 });
    for (const [n, isAwaited] of seeks) {
      if (isAwaited) await reader.seekAsync(n);
      else reader.seek(n);
      assert.equal(reader.totCount, n);
      assert.deepEqual(reader.configDict, expected[n].config);
      const records = reader.records();
      for (const i of [n, n + 1]) assert.deepEqual(stateOf(reader, records.next().value), expected[i]);
    }
    reader.close();
  });
  await fc.assert(property, { seed: 4, numRuns: 25 });
});

test('a seek moves a running loop, and holds for one pass only', () => {
  const reader = new FileReader(files, { configChan: 1 });
  const seen = [];
  for (const [header] of reader.records()) {
    seen.push(header.flags);
    if (header.flags === 1) reader.seek(597);
  }
  assert.deepEqual(seen, [0, 1, 597, 598, 599]);
  reader.seek(599);
  assert.deepEqual(recordsOf(reader), [data[599]]);
  assert.equal(recordsOf(reader).length, 600);
});

test('a seek that fails leaves the reader where it was', async () => {
  const reader = new FileReader(files, { configChan: 1 });
  const records = reader.records();
  records.next();
  assert.throws(() => reader.seek(600), { name: 'RangeError', message: /n must be below 600.* but is 600/ });
  const controller = new AbortController();
  const aborted = reader.seekAsync(599, { signal: controller.signal });
  controller.abort();
  await assert.rejects(aborted, { name: 'AbortError' });
  assert.equal(records.next().value[0].flags, 1);
  const closed = reader.seekAsync(599);
  reader.close();
  await assert.rejects(closed, /closed/);
  assert.throws(() => new FileReader('-').seek(0), { name: 'TypeError', message: /seek needs a file/ });
});

test('n counts all channels, and whole batches', () => {
  const filtered = new FileReader(files, { configChan: 1, channels: [2] });
  filtered.seek(596);
  assert.deepEqual(recordsOf(filtered), [data[597], data[599]]);
  const batches = ['ab', 'cd'].map((text) =>
    record(
      batch(
        'v2',
        Array.from(text, (data) => ({ data })),
      ),
    ),
  );
  const batched = new FileReader(Buffer.concat(batches), { batched: true });
  batched.seek(1);
  assert.deepEqual(
    Array.from(batched.records(), ([, , bytes]) => String(bytes)),
    ['c', 'd'],
  );
});
