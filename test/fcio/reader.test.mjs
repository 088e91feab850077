import assert from 'node:assert/strict';
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import * as top from 'daqio';
import { FCIO, fcio_open, fcioOpenAsync, FCIOWriter } from 'daqio/fcio';
import fc from 'fast-check';
import * as make from '../support/fcio.mjs';
import { root, scratch } from '../support/files.mjs';
import { bytesOfRun, check, current, readAll, runs, simulated, writeRun } from '../support/runs.mjs';

const path = simulated({ events: 300, rate: 100, fsp: true });
const bytes = readFileSync(path);
const expected = readAll(path);

test('import and require give the same classes', () => {
  assert.equal(createRequire(import.meta.url)('daqio/fcio').FCIO, FCIO);
  assert.equal(top.fcio_open, fcio_open);
});

test('the records do not depend on the source or on the size of a read', () => {
  const property = fc.property(runs, fc.integer({ min: 1, max: 3000 }), (run, buffersize) => {
    const file = writeRun(run);
    const records = readAll(file);
    assert.equal(records.length, run.length - 1);
    assert.deepEqual(readAll(file, { buffersize }), records);
    assert.deepEqual(readAll(Buffer.concat([Buffer.alloc(1), readFileSync(file)]).subarray(1)), records);
    assert.deepEqual(readAll(writeRun(run, 'run.zst'), { buffersize }), records);
  });
  check(property);
});

test('the latest record of every kind stays right while the reader moves on, and after the end', () => {
  const property = fc.property(runs, fc.integer({ min: 1, max: 900 }), (run, buffersize) => {
    const io = fcio_open(writeRun(run), { buffersize });
    const copies = {};
    const nameOfTag = { 3: 'event', 6: 'event', 7: 'event', 4: 'status', 5: 'recevent' };
    for (let hasRecord = true; hasRecord;) {
      hasRecord = io.get_record();
      const name = nameOfTag[io.tag];
      if (name) copies[name] = io[name].copy();
      if (io.tag === 9) copies.trigger = io.fsp.event.copy();
      const shown = { event: io.event, recevent: io.recevent, status: io.status, trigger: io.fsp.event };
      for (const key in copies) assert.deepEqual(shown[key].toJSON(), copies[key].toJSON());
    }
  });
  check(property, 20);
});

test('any name, a URL and a file:// peer all open', () => {
  const odd = scratch('a b%20ü#?.zst', bytes);
  for (const source of [odd, pathToFileURL(odd), pathToFileURL(odd).href, `file://${odd}`])
    assert.deepEqual(readAll(source), expected);
});

test('gzip members and zstd frames follow each other, recognised by content', () => {
  const zstd = readFileSync(simulated({ events: 300, rate: 100, fsp: true }, 'run.zst'));
  const twice = readAll(Buffer.concat([bytes, bytes]));
  assert.equal(twice.length, 2 * expected.length + 1);
  const members = Buffer.concat([gzipSync(bytes.subarray(0, 1001)), gzipSync(bytes.subarray(1001)), gzipSync(bytes)]);
  for (const packed of [members, Buffer.concat([zstd, zstd])]) {
    assert.deepEqual(readAll(scratch('plain-name', packed)), twice);
    assert.deepEqual(readAll(packed), twice);
  }
});

test('a named pipe and standard input are read to their ends', () => {
  const pipe = scratch('pipe');
  execFileSync('mkfifo', [pipe]);
  spawn('cp', [path, pipe]);
  assert.deepEqual(readAll(pipe), expected);
  const program = "console.log([...require('daqio').fcio_open('-').events].length)";
  assert.equal(
    spawnSync(process.execPath, ['-e', program], { cwd: root, input: gzipSync(bytes) }).stdout.toString(),
    '300\n',
  );
});

test('set_mem_field goes on in padded blocks of one memory, with all state kept', () => {
  const property = fc.property(runs, (run) => {
    const whole = bytesOfRun(run);
    const memory = Buffer.alloc(whole.length + 3);
    const fill = (part, padding) => memory.fill(0).subarray(0, part.copy(memory) + padding);
    const [, , first, ...rest] = make.split(whole);
    const io = fcio_open(fill(whole.subarray(0, first.end), 0));
    const records = [current(io)];
    rest.forEach((record, i) => {
      io.set_mem_field(fill(record.bytes, i % 4));
      assert.ok(io.get_record());
      records.push(current(io));
      if (i % 2) assert.equal(io.get_record(), false);
    });
    assert.deepEqual(records, readAll(whole));
    assert.deepEqual([io.damage, io.read_bytes()], [[], whole.length]);
  });
  check(property, 20);
});

test('each iterator gives its kind, and goes on where the last one stopped', () => {
  const count = (name) => [...fcio_open(Buffer.concat([bytes, bytes]))[name]].length;
  const statuses = expected.filter(({ tag }) => tag === 4).length;
  assert.deepEqual(['events', 'statuses', 'configs', 'recevents'].map(count), [600, 2 * statuses, 1, 0]);
  const io = fcio_open(path);
  for (const event of io.events) if (event.eventnumber === 9) break;
  const [next] = io.events;
  assert.deepEqual([next.eventnumber, io.event_index], [10, 10]);
  assert.deepEqual(io.bytes, bytes.subarray(io.offset, io.offset + io.bytes.length));
});

test('for await gives the same records, and lets the event loop turn', async () => {
  for (const source of [path, bytes]) {
    const io = await fcioOpenAsync(source, { buffersize: 2000 });
    const records = [current(io)];
    let hasTurned = false;
    setImmediate(() => (hasTurned = true));
    for await (const tag of io.tags) records.push({ ...current(io), tag });
    assert.deepEqual([records, hasTurned, await io.getRecordAsync()], [expected, true, false]);
  }
});

test('a signal ends an asynchronous loop with its reason', async () => {
  const controller = new AbortController();
  const io = fcio_open(path, { signal: controller.signal });
  const loop = async () => {
    for await (const event of io.events) if (event.eventnumber === 3) controller.abort(new Error('enough'));
  };
  await assert.rejects(loop, /enough/);
  assert.equal(io.event.eventnumber, 3);
});

test('a reader opens, closes and opens again, and is disposable', () => {
  const io = new FCIO();
  assert.throws(() => io.get_record(), /not been opened/);
  io.open(path, { timeout: 0, buffersize: 5000, debug: 2 });
  assert.deepEqual(
    [io.is_open(), io.tag, io.timeout, io.buffersize, io.debug, io.event],
    [true, 1, 0, 5000, 2, undefined],
  );
  io[Symbol.dispose]();
  assert.throws(() => io.get_record(), { code: 'ERR_INVALID_STATE' });
  assert.throws(() => [...io.events], /is closed/);
  io.open(bytes);
  assert.equal([...io.events].length, 300);
});

test('a file with no records yet opens, and shows them once they are there', () => {
  const file = scratch('young.fcio');
  const writer = new FCIOWriter(file);
  const io = fcio_open(file);
  assert.throws(() => io.config, /no Config so far/);
  writer.putConfig({ adcs: 3, eventsamples: 5 });
  assert.deepEqual([io.get_record(), io.config.adcs], [true, 3]);
  writer.close();
});

test('misuse names the parameter, what it takes and what came', () => {
  assert.throws(() => fcio_open(42), { name: 'TypeError', message: /peer must be a path.*but is 42/ });
  assert.throws(() => fcio_open(path, { timeout: -5 }), {
    name: 'RangeError',
    message: /timeout must be an integer from -1.*-5/,
  });
  assert.throws(() => fcio_open(path, { strcit: true }), /has no 'strcit'/);
  assert.throws(() => fcio_open(path).set_mem_field(bytes), /opened on uncompressed memory/);
  assert.throws(() => fcio_open('tcp://sideways/1'), /tcp:\/\/connect/);
});
