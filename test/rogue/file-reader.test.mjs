import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { inspect } from 'node:util';
import { gzipSync } from 'node:zlib';
import { FileReader, RogueHeader, segments } from 'daqio/rogue';
import fc from 'fast-check';
import { OpenSource } from '../../dist/io/source.js';
import { native } from '../../dist/native/index.js';
import { scratch } from '../support/files.mjs';
import { configRecord, payload, record, recordsOf, recordsOfAsync, rogueFile } from '../support/rogue.mjs';

const sizes = [7, 0, 300_000, 1, 65_536, 65_536, 65_536, 65_536, 65_536, 2_000_000, 262_136, 13, 0];
const records = sizes.map((size, i) => record(payload(size, i), { channel: i % 3, flags: 0x8000 + i, error: i % 2 }));
const bytes = Buffer.concat(records);

function zstdFile() {
  const path = scratch('run.dat.zst');
  const sink = new native.Sink(path, { compression: 'zst', overwrite: true });
  sink.open();
  sink.write(bytes, false);
  sink.finish();
  sink.close();
  return path;
}

const sources = {
  'a path': () => rogueFile(records),
  'a URL': () => pathToFileURL(rogueFile(records, 'a b%.dat')),
  'a list': () => [rogueFile(records.slice(0, 3)), rogueFile([]), rogueFile(records.slice(3))],
  memory: () => bytes,
  gzip: () => scratch('run', gzipSync(bytes, { level: 1 })),
  'gzip in memory': () => gzipSync(bytes, { level: 1 }),
  zstd: zstdFile,
  'a locked file': () => `lockedfile://${rogueFile(records)}`,
  'an open source': () => OpenSource.open(rogueFile(records)),
};
for (const [name, make] of Object.entries(sources)) {
  test(`reads ${name}, in both loops and with each filter`, async () => {
    const reader = new FileReader(make());
    assert.deepEqual(recordsOf(reader), records);
    assert.deepEqual(await recordsOfAsync(reader), records);
    for (const channels of [[], [0], [1], Uint8Array.of(2, 1)]) {
      const filtered = new FileReader(make(), { channels });
      const wanted = records.filter((one) => channels.includes(one[7]));
      assert.deepEqual(recordsOf(filtered), wanted);
      assert.equal(filtered.totCount, records.length);
      assert.deepEqual(await recordsOfAsync(filtered), wanted);
      assert.equal(filtered.totCount, records.length);
    }
    assert.deepEqual(reader.damage, []);
  });
}

test('any records come back with their offsets and counts', async () => {
  const size = fc.oneof(fc.nat(40), fc.nat(20_000), fc.integer({ min: 120_000, max: 280_000 }));
  const lists = fc.array(fc.tuple(size, fc.nat(2), fc.nat(65535)), { maxLength: 30 });
  const noise = payload(280_000);
  const property = fc.asyncProperty(lists, fc.subarray([0, 1, 2]), fc.boolean(), async (list, channels, recover) => {
    const all = list.map(([size, channel, flags]) => record(noise.subarray(0, size), { channel, flags }));
    let offset = 0;
    const expected = all
      .map((one, i) => [one, (offset += one.length) - one.length, i + 1])
      .filter(([one]) => channels.includes(one[7]));
    const reader = new FileReader(rogueFile(all), { channels, recover });
    const seen = ([header, data]) => [record(data, header), header.offset, reader.totCount];
    assert.deepEqual(Array.from(reader.records(), seen), expected);
    const awaited = [];
    for await (const one of reader.records()) awaited.push(seen(one));
    assert.deepEqual(awaited, expected);
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test('more records in a block than its table holds', () => {
  const tiny = Array.from({ length: 40_000 }, (_, i) => record(payload(i % 3, i), { flags: i }));
  assert.ok(Buffer.concat(recordsOf(new FileReader(rogueFile(tiny)))).equals(Buffer.concat(tiny)));
});

test('counts leave config records out, and start again with each file and each pass', () => {
  const files = [
    rogueFile([record('a'), configRecord('root.A: 1'), record('b')]),
    rogueFile([configRecord('root.A: 2'), record('c'), configRecord('root.A: 3')]),
  ];
  const reader = new FileReader(files, { configChan: 1 });
  const state = () => [reader.currCount, reader.totCount, reader.configDict.root?.A, reader.path];
  for (let pass = 0; pass < 2; pass++) {
    assert.deepEqual(Array.from(reader.records(), state), [
      [1, 1, undefined, files[0]],
      [2, 2, 1, files[0]],
      [1, 3, 2, files[1]],
    ]);
    assert.deepEqual(state(), [1, 3, 3, files[1]]);
  }
  assert.equal(recordsOf(new FileReader(files, { configChan: null })).length, 6);
});

test('payloads are unsigned views of shared blocks, and headers are plain objects', () => {
  const many = Array.from({ length: 3000 }, (_, i) => record(Buffer.alloc(256, 0xff), { flags: i }));
  const read = [...new FileReader(rogueFile(many)).records()];
  assert.ok(Buffer.isBuffer(read[0][1]));
  assert.equal(read.at(-1)[1][0], 255);
  assert.ok(new Set(read.map(([, data]) => data.buffer)).size <= 4);
  const [header] = read[2];
  const fields = { size: 256, flags: 2, error: 0, channel: 0, offset: 528 };
  assert.ok(header instanceof RogueHeader);
  assert.deepEqual(header.copy(), header);
  assert.equal(JSON.stringify(header), JSON.stringify(fields));
  assert.equal(inspect(header), `RogueHeader ${inspect(fields)}`);
});

test('a file whose first length looks like gzip is read as it is', () => {
  const odd = [record(payload(0x088b1f - 4))];
  assert.deepEqual(recordsOf(new FileReader(rogueFile(odd))), odd);
});

test('segments lists a split run up to its first gap', () => {
  const name = scratch('run.dat');
  for (const ending of ['.1', '.2.gz', '.3', '.5']) writeFileSync(name + ending, '');
  const run = [`${name}.1`, `${name}.2.gz`, `${name}.3`];
  assert.deepEqual(segments(`${name}.1`), run);
  assert.deepEqual(segments(name), run);
  assert.deepEqual(segments(`${name}.3`), [`${name}.3`]);
  assert.throws(() => segments(`${name}.4`), { code: 'ENOENT' });
});

test('segments does not stray into another run of the same name', () => {
  const name = scratch('run.dat');
  for (const ending of ['.1', '.1.zst', '.2.zst']) writeFileSync(name + ending, '');
  assert.deepEqual(segments(`${name}.1`), [`${name}.1`]);
  assert.deepEqual(segments(`${name}.1.zst`), [`${name}.1.zst`, `${name}.2.zst`]);
});

test('log hears of files and damage', () => {
  const lines = [];
  const log = { debug: (line) => lines.push(`debug ${line}`), warning: (line) => lines.push(`warning ${line}`) };
  const path = rogueFile([record('a'), Buffer.of(9)]);
  recordsOf(new FileReader(path, { log, onDamage() {} }));
  assert.deepEqual(lines, [
    `debug Reading ${path}`,
    `warning ${path}: at byte 9: the input ends inside a record's header; 1 bytes are left unread`,
    `debug Read 1 data records from ${path}`,
  ]);
});

test('misuse names the parameter', () => {
  const path = rogueFile([]);
  assert.throws(() => new FileReader([path, `${path}.missing`]), { code: 'ENOENT' });
  assert.throws(() => new FileReader(3), { name: 'TypeError', message: /^files must be a path.* but is 3/ });
  assert.throws(() => new FileReader([path, null]), /files\[1\] must be/);
  assert.throws(() => new FileReader([]), { name: 'RangeError' });
  const wrong = { configChan: 256, batched: 'v3', channels: [-1], log: {}, timeout: -2, strict: 1, recover: 'yes' };
  for (const [name, value] of Object.entries({ ...wrong, onDamage: 1, signal: {}, compression: 'xz' })) {
    assert.throws(() => new FileReader(path, { [name]: value }), new RegExp(`Error: ${name}.* must be`));
  }
  assert.throws(() => new FileReader(path, { configchan: 1 }), /has no 'configchan'/);
  assert.throws(() => new FileReader(path).seek(-1), /n must be/);
  assert.throws(() => new FileReader(path).configValue(1), /path must be/);
});
