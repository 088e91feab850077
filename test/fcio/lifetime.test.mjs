// What a loop gives stays valid, however the input is read: in one block or many, on one thread or ahead on others.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { appendFileSync, readdirSync, readFileSync, truncateSync } from 'node:fs';
import { test } from 'node:test';
import { inspect } from 'node:util';
import { serialize } from 'node:v8';
import { gzipSync } from 'node:zlib';
import { fcio_open, FCIOWriter, FileReader, scan } from 'daqio';
import fc from 'fast-check';
import { orca } from '../support/fcio.mjs';
import { root, scratch } from '../support/files.mjs';
import { payload, record, rogueFile } from '../support/rogue.mjs';
import { check, quiet, simulated } from '../support/runs.mjs';

const path = simulated({ events: 1500, channels: 3, samples: 700, sparse: true, fsp: true });
const bytes = readFileSync(path);
const describe = (event) => `${event.eventnumber} ${event.fpga_energy} ${event.trace.row(0).subarray(340, 360)}`;
const expected = Array.from(fcio_open(path, { reuse: true, threads: 1 }).events, describe);

function program(script, ...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, ['--expose-gc', '-e', script, ...args], {
    cwd: root,
    encoding: 'utf8',
  });
  assert.equal(status, 0, stderr);
  return { stdout, stderr };
}

test('kept events have their values after the loop and after close, for any source, block size and threads', async () => {
  const sources = [
    path,
    scratch('run.gz', gzipSync(bytes, { level: 1 })),
    scratch('run.orca', orca({ 1: bytes })),
    bytes,
  ];
  const settings = fc.record({ buffersize: fc.constantFrom(0, 999, 20_000), threads: fc.constantFrom(1, 2, 5) });
  assert.equal(expected.length, 1500);
  const property = fc.asyncProperty(fc.nat(3), settings, fc.boolean(), async (source, options, isAwaited) => {
    const io = fcio_open(sources[source], options);
    const kept = isAwaited ? [] : [...io.events];
    if (isAwaited) for await (const event of io.events) kept.push(event);
    io.close();
    globalThis.gc?.();
    assert.deepEqual(kept.map(describe), expected);
  });
  await check(property, 24);
});

test('io.event follows the reader, and the views taken from it stay valid', () => {
  const io = fcio_open(path, { buffersize: 5000 });
  const [objects, rows, records] = [new Set(), [], []];
  while (io.get_record()) {
    records.push([io.offset, io.bytes]);
    if (io.tag !== 6) continue;
    objects.add(io.event);
    rows.push([io.event.trace_buffer.row(io.event.trace_list[0]).subarray(2), io.event.trace.row(0).join()]);
  }
  assert.deepEqual([objects.size, rows.length], [1, 1500]);
  assert.ok(rows.every(([row, text]) => row.join() === text));
  assert.ok(records.every(([offset, view]) => view.equals(bytes.subarray(offset, offset + view.length))));
});

test('with reuse the loop gives one object with the same values, and copy() keeps them', () => {
  const copies = Array.from(fcio_open(path, { reuse: true, buffersize: 5000 }).events, (event) => event.copy());
  assert.deepEqual(copies.map(describe), expected);
  assert.equal(new Set(fcio_open(path, { reuse: true }).events).size, 1);
});

test('the loops have next(), and share one position', () => {
  const io = fcio_open(path);
  assert.deepEqual([io.events.next().value, io.events.next().value].map(describe), expected.slice(0, 2));
  assert.equal([...io.events].length, 1498);
  assert.deepEqual(io.events.next(), { value: undefined, done: true });
});

test('a copy is cloned with its fields, and with only its own bytes', () => {
  const io = fcio_open(path);
  const event = io.events.next().value;
  const clone = structuredClone(event.copy());
  for (const name of ['eventnumber', 'unix_time_utc_nsec', 'fpga_energy', 'trace_list', 'life_time_sec', 'timestamp']) {
    assert.deepEqual(clone[name], event[name], name);
  }
  const { data, shape, stride, offset } = event.trace;
  assert.deepEqual(clone.trace, { data, shape, stride, offset });
  assert.ok(serialize(event.copy()).length < 2 * io.bytes.length + 3000);
  assert.ok(clone.trace.data.buffer.byteLength <= io.bytes.length);
  assert.deepEqual(structuredClone(event.trace.copy()).shape, shape);
  assert.deepEqual(structuredClone(io.fsp.event.copy()).write_flags, io.fsp.event.write_flags);
  const status = io.statuses.next().value;
  assert.equal(structuredClone(status.copy()).data[0].reqid, status.data[0].reqid);
});

test('kept Rogue payloads have their bytes', async () => {
  const payloads = Array.from({ length: 900 }, (_, i) => payload(1 + ((i * 977) % 9000), i));
  const file = rogueFile(payloads.map((data) => record(data)));
  for (const threads of [1, 3]) {
    const [blocking, awaited] = [[...new FileReader(file, { threads }).records()], []];
    for await (const entry of new FileReader(file, { threads }).records()) awaited.push(entry);
    for (const kept of [blocking, awaited]) assert.ok(payloads.every((data, i) => data.equals(kept[i][1])));
  }
});

test('a loop that keeps nothing needs little memory', () => {
  const large = scratch('large.fcio', bytes);
  for (let i = 0; i < 150; i++) appendFileSync(large, bytes);
  const script = `let peak = 0, n = 0;
    for (const event of require('daqio').fcio_open(process.argv[1]).events) if (++n % 999 === 0) peak = Math.max(peak, process.memoryUsage.rss());
    console.log(JSON.stringify([n, peak / 1e6]))`;
  const [count, megabytes] = JSON.parse(program(script, large).stdout);
  truncateSync(large);
  assert.equal(count, 151 * 1500);
  assert.ok(megabytes < 150, `${megabytes} MB`);
});

test('a reader lets go of its file at the end, and can still seek', { skip: process.platform !== 'linux' }, () => {
  const file = rogueFile([record('a'), record('b')]);
  const before = readdirSync('/proc/self/fd').length;
  const readers = Array.from({ length: 20 }, () => [fcio_open(path), new FileReader(file)]);
  for (const [io, rogue] of readers) assert.deepEqual([[...io.events].length, [...rogue.records()].length], [1500, 2]);
  assert.ok(readdirSync('/proc/self/fd').length <= before);
  readers[0][0].seek(7);
  assert.equal(describe(readers[0][0].event), expected[7]);
});

test('neither a DaqError nor its warning keeps the reader in memory', () => {
  const script = `const { fcio_open } = require('daqio');
    const [reader, error] = ((io) => [new WeakRef(io.reading()), ([...io.tags], io.close(), io.damage[0])])(fcio_open(process.argv[1]));
    let warning;
    process.on('warning', (given) => (warning = given));
    setTimeout(() => console.log((gc(), reader.deref() === undefined), error.code, warning.code), 10)`;
  const { stdout } = program(script, scratch('cut.fcio', bytes.subarray(0, 100_001)));
  assert.equal(stdout, 'true ERR_DAQ_TRUNCATED ERR_DAQ_TRUNCATED\n');
});

test('a file that shrinks to the end of a record is truncated, on any number of threads', () => {
  for (const threads of [1, 2, 4]) {
    for (const open of [
      (file) => fcio_open(file, { threads, ...quiet }),
      (file) => scan(file, { fields: ['waveform'], threads, ...quiet }),
    ]) {
      const file = scratch('shrinking.fcio', Buffer.concat(Array(30).fill(bytes)));
      const reader = open(file);
      let isFirst = true;
      for (const item of reader.events ?? reader) {
        if (item && isFirst) truncateSync(file, 29 * bytes.length);
        isFirst = false;
      }
      truncateSync(file);
      assert.deepEqual(
        reader.damage.map(({ code }) => code),
        ['ERR_DAQ_TRUNCATED'],
      );
    }
  }
});

test("timeout can be set, and compression takes fcio-py's 'zstd'", () => {
  const packed = scratch('run');
  const writer = new FCIOWriter(packed, { compression: 'zstd' });
  writer.putConfig({ adcs: 1, eventsamples: 2 });
  writer.close();
  assert.equal(readFileSync(packed).readUInt32LE(0), 0xfd2fb528);
  assert.equal(fcio_open(packed, { compression: 'zstd' }).config.eventsamples, 2);

  const io = fcio_open(path);
  io.timeout = 5;
  assert.deepEqual([[...io.events].length, io.timed_out, io.timeout], [1500, true, 5]);
  assert.throws(() => (io.timeout = 1.5), /timeout must be an integer/);
  assert.doesNotMatch(inspect(io), /is_open/);
  io.close();
  assert.match(inspect(io), /^FCIO \(closed\)/);
});

test('debug sets how much is logged', () => {
  const logged = (level) =>
    program(
      `const io = require('daqio').fcio_open(process.argv[1], { buffersize: 9000 }); io.debug = ${level}; [...io.tags]; io.close()`,
      path,
    ).stderr;
  assert.equal(logged(2), '');
  assert.match(logged(3), /^daqio: info: .*end of input\ndaqio: info: .*closed\n$/);
  assert.match(logged(4), /trace: .*SparseEvent of \d+ bytes at byte \d+/);
});
