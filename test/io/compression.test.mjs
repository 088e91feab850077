// Compressed files: what is written, and that every way of reading gives the same bytes.
import assert from 'node:assert/strict';
import { appendFileSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { fcio_open, FCIOWriter, scan } from 'daqio/fcio';
import { FileReader } from 'daqio/rogue';
import fc from 'fast-check';
import { bzip2, framesOf, gzip, inPieces, needsPython, storedFrame, withoutTable, xz } from '../support/compressed.mjs';
import { daqio, scratch } from '../support/files.mjs';
import { payload, record, recordsOf } from '../support/rogue.mjs';
import { check, simulated } from '../support/runs.mjs';

const EVENTS = 1500;
const plainPath = simulated({ events: EVENTS, channels: 2, samples: 1000 });
const plain = readFileSync(plainPath);

function rewritten(options, afterEach = () => {}) {
  const path = scratch('run.fcio.zst');
  const [io, writer] = [fcio_open(plainPath), new FCIOWriter(path, options)];
  do {
    writer.putRecord(io);
    afterEach(writer, io);
  } while (io.get_record());
  writer.close();
  return readFileSync(path);
}

/** The bytes of all records, which are the whole file but for its protocol header. */
function contentOf(source, options) {
  const io = fcio_open(source, { strict: true, ...options });
  const records = [];
  do records.push(Buffer.from(io.bytes));
  while (io.get_record());
  io.close();
  return Buffer.concat([plain.subarray(0, 68), ...records]);
}

const sumsOf = (path, threads) =>
  [...scan(path, { fields: ['wf_sum'], threads })].flatMap(({ columns }) => [...columns.wf_sum]);

const seekable = rewritten();

test('a .zst file has frames with checksums and a table of them, whatever the threads', () => {
  const frames = framesOf(seekable);
  assert.ok(frames.length > 5);
  for (const { at } of frames) {
    assert.equal(seekable.readUInt32LE(at), 0xfd2fb528);
    assert.ok(seekable[at + 4] & 4, 'the frame has a checksum');
  }
  assert.equal(frames.at(-1).contentAt + frames.at(-1).contentSize, plain.length);
  const options = { events: 700, channels: 2, samples: 1000, seed: 3 };
  assert.ok(readFileSync(simulated(options, 'a.zst')).equals(readFileSync(simulated(options, 'b.zst'))));
  for (const threads of [1, 5]) assert.ok(contentOf(rewritten({ threads, buffered: true })).equals(plain));
  assert.throws(() => new FCIOWriter(scratch('a.zst'), { threads: 0 }), /threads/);
});

const layouts = {
  'our own file': () => seekable,
  'a file that was flushed often': () => rewritten({}, (writer, io) => io.event_index % 97 === 0 && writer.flush()),
  'a file that has lost its table': () => withoutTable(seekable),
  'one zstd frame of unknown size, as earlier releases wrote': () => storedFrame(plain),
  'small zstd frames of unknown size': () => Buffer.concat(inPieces(plain, 70_001, storedFrame)),
  gzip: () => gzip(plain),
  'several gzip members': () => Buffer.concat(inPieces(plain, 1_500_001, gzip)),
};

for (const [name, make] of Object.entries(layouts)) {
  test(`${name} gives the same records on any number of threads`, async () => {
    const path = scratch('run', make());
    for (const threads of [1, 4]) assert.deepEqual(sumsOf(path, threads), sumsOf(plainPath, 1));
    assert.ok(contentOf(path).equals(plain));
    const numbers = [];
    for await (const event of fcio_open(path, { strict: true }).events) numbers.push(event.eventnumber);
    assert.equal(new Set(numbers).size, EVENTS);
  });
}

test('joined files, which have several tables, are read as joined runs', () => {
  const path = scratch('run.zst', Buffer.concat([seekable, seekable]));
  assert.deepEqual(sumsOf(path, 3), [...sumsOf(plainPath, 1), ...sumsOf(plainPath, 1)]);
});

test('a truncated file gives the events before the end, and says so', () => {
  const frames = framesOf(seekable);
  const ends = fc.oneof(
    fc.constantFrom(...frames.slice(1).map(({ at }) => at)),
    fc.integer({ min: frames[1].at, max: frames.at(-1).at }),
  );
  const property = fc.property(ends, (end) => {
    const io = fcio_open(scratch('run.zst', seekable.subarray(0, end)), { onDamage() {} });
    while (io.get_record());
    const [damage, ...others] = io.damage;
    assert.deepEqual([damage.code, others], ['ERR_DAQ_TRUNCATED', []]);
    assert.ok(damage.offset > frames.findLast(({ at }) => at <= end).contentAt - 5000);
  });
  check(property, 8);
});

test('a growing .zst file is followed, wherever its writer pauses', () => {
  const ends = [200_000, framesOf(seekable)[3].at, framesOf(seekable)[4].at + 2, seekable.length - 5, seekable.length];
  const path = scratch('run.zst', seekable.subarray(0, ends[0]));
  const io = fcio_open(path, { timeout: 1 });
  const records = [plain.subarray(0, 68), Buffer.from(io.bytes)];
  ends.forEach((end, i) => {
    if (i > 0) appendFileSync(path, seekable.subarray(ends[i - 1], end));
    while (io.get_record()) records.push(Buffer.from(io.bytes));
  });
  io.close();
  assert.ok(Buffer.concat(records).equals(plain));
});

for (const [name, compress, variable, packageName] of [
  ['bzip2', bzip2, 'DAQIO_LIBBZ2', 'libbz2-1.0'],
  ['xz', xz, 'DAQIO_LIBLZMA', 'liblzma5'],
]) {
  const small = readFileSync(simulated({ events: 330, channels: 2, samples: 1000 }));

  test(`${name} is read from a file, memory or a pipe, as one stream or several`, needsPython, () => {
    const packed = compress(small);
    const joined = Buffer.concat(inPieces(small, 700_000, compress));
    for (const source of [scratch('run', packed), joined]) assert.ok(contentOf(source).equals(small));
    const { stdout, status } = daqio(['copy', '-', '-'], { input: packed, encoding: 'buffer' });
    assert.ok(status === 0 && stdout.equals(small));
    const records = [record(payload(300, 1)), record('a: 1', { channel: 1 })];
    assert.deepEqual(recordsOf(new FileReader(scratch('run.dat', compress(Buffer.concat(records))))), records);
    assert.throws(() => contentOf(packed.subarray(0, -3)), { code: 'ERR_DAQ_TRUNCATED' });
  });

  test(`without the library for ${name}, the error names the package`, needsPython, () => {
    const path = scratch('run', compress(small.subarray(0, 5000)));
    const { status, stderr } = daqio(['info', path], { env: { ...process.env, [variable]: scratch('missing.so') } });
    assert.equal(status, 1);
    assert.ok(stderr.includes(path) && stderr.includes(packageName), stderr);
  });
}
