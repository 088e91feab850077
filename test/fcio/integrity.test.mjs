// No order of calls may crash the process, hang it or leak.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync, readdirSync, readFileSync, rmSync, truncateSync } from 'node:fs';
import { test } from 'node:test';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { gzipSync } from 'node:zlib';
import { DaqError, fcio_open, fcioOpenAsync, FCIOWriter, scan } from 'daqio/fcio';
import fc from 'fast-check';
import * as make from '../support/fcio.mjs';
import { root, scratch } from '../support/files.mjs';
import { check, quiet, simulated } from '../support/runs.mjs';

const small = simulated({ events: 40, fsp: true });
const long = simulated({ events: 6000, channels: 1, samples: 1000 });
const onLinux = { skip: !existsSync('/proc/self/fd') };
const held = () => ['fd', 'task'].map((kind) => readdirSync(`/proc/self/${kind}`).length);

async function collect() {
  for (let i = 0; i < 3; i++) await setImmediate(globalThis.gc());
}

function run(program, ...args) {
  return spawnSync(process.execPath, ['--expose-gc', '-e', program, ...args], {
    cwd: root,
    encoding: 'utf8',
    timeout: 200_000,
  });
}

test('views and records stay readable after close and collection', async () => {
  let io = fcio_open(small);
  const [event] = io.events;
  const [row, copy] = [event.trace.row(0), event.copy()];
  io.close();
  io = undefined;
  await collect();
  assert.deepEqual([row, event.toJSON()], [copy.trace.row(0), copy.toJSON()]);
});

test("a reader's block survives an attempt to transfer it", () => {
  const io = fcio_open(long);
  let count = 0;
  for (const event of io.events) {
    const { buffer } = event.trace.data;
    try {
      if (count % 1000 === 0) structuredClone(buffer, { transfer: [buffer] });
    } catch (error) {
      assert.equal(error.name, 'DataCloneError');
    }
    assert.ok(event.trace.get(0, 0) > 10000 && event.eventnumber === count++);
  }
  assert.equal(count, 6000);
});

test("the user's memory, once transferred, is an error and not zeros or an early end", () => {
  const bytes = Uint8Array.from(readFileSync(small));
  const io = fcio_open(bytes);
  const [event] = io.events;
  structuredClone(bytes, { transfer: [bytes.buffer] });
  assert.throws(() => event.fpga_energy, /transferred/);
  assert.throws(() => [...io.events], /transferred/);
});

test('two asynchronous loops on one reader share its events, and each sees its own', async () => {
  const io = await fcioOpenAsync(long, { buffersize: 20_000 });
  const loop = async () => {
    const numbers = [];
    for await (const { eventnumber } of io.events) if (numbers.push(eventnumber) % 50 === 0) await setImmediate();
    return numbers;
  };
  const [first, second] = await Promise.all([loop(), loop()]);
  assert.ok(first.length > 0 && second.length > 0);
  assert.deepEqual(
    [...first, ...second].sort((a, b) => a - b),
    [...Array(6000).keys()],
  );
});

test('closing during an awaited read ends it', async () => {
  const path = scratch('quiet.fcio', make.stream(make.config()));
  const io = fcio_open(path, { timeout: -1 });
  const batches = scan(path, { fields: ['type'], timeout: -1 });
  const pending = [io.getRecordAsync(), batches[Symbol.asyncIterator]().next()];
  await setTimeout(20);
  assert.throws(() => io.get_record(), /is pending/);
  io.close();
  batches.close();
  assert.deepEqual(await Promise.all(pending), [false, { done: true, value: undefined }]);
});

test('calls in any order, awaited or not, work or throw', async () => {
  const calls = {
    get: (io) => io.get_record(),
    getAsync: (io) => io.getRecordAsync(),
    seek: (io) => io.seek(30),
    seekAsync: (io) => io.seekAsync(3),
    seekFar: (io) => io.seekAsync(3000),
    close: (io) => io.close(),
    open: (io) => io.open(small, { buffersize: 700 }),
    openMemory: (io) => io.open(readFileSync(small)),
    setMemory: (io) => io.set_mem_field(readFileSync(small)),
    drain: (io) => [...io.tags],
    collect: () => globalThis.gc({ type: 'minor' }),
  };
  const expected = Array.from(fcio_open(small).events, (event) => JSON.stringify(event));
  const steps = fc.array(fc.tuple(fc.constantFrom(...Object.keys(calls)), fc.boolean()), {
    maxLength: 20,
    size: 'max',
  });
  const property = fc.asyncProperty(steps, async (list) => {
    const io = fcio_open(small, { buffersize: 700 });
    const results = [];
    for (const [name, isAwaited] of list) {
      results.push(
        (async () => calls[name](io))().catch((error) =>
          assert.match(`${error.code} ${error.message}`, /INVALID_STATE|ABORT|set_mem_field|must be below/),
        ),
      );
      if (isAwaited) await results.at(-1);
      if (io.event) assert.equal(JSON.stringify(io.event), expected[io.event.eventnumber]);
    }
    await Promise.all(results);
    io.close();
  });
  await check(property, 150);
});

test('a file that is cut or deleted while it is read gives whole records, and then ends or throws', () => {
  for (const change of [(path) => truncateSync(path, 3_000_001), rmSync]) {
    const loops = [
      (path) => [fcio_open(path, quiet).events, (event) => [event.eventnumber]],
      (path) => [
        scan(path, { fields: ['eventnumber', 'wf_max'], chunkBytes: 100_000, ...quiet }),
        ({ columns }) => columns.eventnumber,
      ],
    ];
    for (const start of loops) {
      const path = scratch('changing.fcio');
      copyFileSync(long, path);
      const [items, numbersOf] = start(path);
      const numbers = [];
      try {
        for (const item of items) {
          if (numbers.length === 0) change(path);
          numbers.push(...numbersOf(item));
        }
      } catch (error) {
        assert.ok(error instanceof DaqError && change !== rmSync, error);
      }
      assert.deepEqual(numbers, [...Array(change === rmSync ? 6000 : Math.max(numbers.length, 1000)).keys()]);
    }
  }
});

test('a worker that is ended in mid-scan or mid-wait leaves nothing behind', onLinux, async () => {
  const program = `
    const { parentPort, workerData: path } = require('node:worker_threads');
    const { fcio_open, scan } = require(${JSON.stringify(root)});
    const waiting = fcio_open(path, { timeout: -1 });
    (async () => { for await (const event of waiting.events); })();
    (async () => { for (;;) for await (const batch of scan(path, { fields: ['wf_max'], threads: 3, chunkBytes: 50000 })) parentPort.postMessage(0); })();`;
  const cycle = async () => {
    const worker = new Worker(program, { eval: true, workerData: long });
    for (let i = 0; i < 5; i++) await once(worker, 'message');
    await worker.terminate();
  };
  await cycle();
  await collect();
  const before = held();
  for (let i = 0; i < 3; i++) await cycle();
  assert.ok(
    held().every((count, i) => count <= before[i]),
    `${held()} after ${before}`,
  );
});

test('the process exits in mid-scan and mid-wait', () => {
  const program = `
    const { fcio_open, scan } = require('daqio');
    (async () => { for await (const event of fcio_open(process.argv[1], { timeout: -1 }).events); })();
    (async () => { for await (const batch of scan(process.argv[1], { fields: ['wf_max'], chunkBytes: 50000 })) process.exit(7); })();`;
  assert.equal(run(program, long).status, 7);
});

test('readers and scans that are dropped unclosed give their descriptors and threads back', onLinux, async () => {
  await collect();
  const before = held();
  for (let i = 0; i < 20; i++) {
    await (await fcioOpenAsync(long)).seekAsync(500);
    const batches = scan(long, { fields: ['wf_max'], chunkBytes: 50_000 })[Symbol.asyncIterator]();
    await batches.next();
  }
  await collect();
  assert.ok(
    held().every((count, i) => count <= before[i] + 4),
    `${held()} after ${before}`,
  );
});

test('100,000 opens and closes in one turn leak no memory or descriptors', onLinux, () => {
  const program = `
    const { fcio_open } = require('daqio');
    const held = () => [require('node:fs').readdirSync('/proc/self/fd').length, process.memoryUsage.rss()];
    const cycle = (count) => { for (let i = 0; i < count; i++) fcio_open(process.argv[1]).close(); };
    cycle(10000);
    const before = held();
    cycle(90000);
    console.log(JSON.stringify(held().map((value, i) => value - before[i])));`;
  const [descriptors, bytes] = JSON.parse(run(program, scratch('tiny.fcio', make.stream(make.config()))).stdout);
  assert.ok(descriptors === 0 && bytes < 60e6, `${descriptors} descriptors and ${bytes} bytes more`);
});

test('a decompression bomb is refused in little memory', () => {
  const zeros = gzipSync(Buffer.alloc(2 ** 24));
  const frames = gzipSync(Buffer.concat([make.words(2 ** 24), Buffer.alloc(2 ** 24)]));
  const program = `try { [...require('daqio').fcio_open(process.argv[1]).tags]; } catch (error) { console.log(error.code, process.resourceUsage().maxRSS < 500e3); }`;
  for (const [filling, code] of [
    [zeros, 'ERR_DAQ_CORRUPT'],
    [frames, 'ERR_DAQ_LIMIT'],
  ]) {
    const bomb = Buffer.concat([gzipSync(make.stream(make.config(), make.words(-99))), ...Array(300).fill(filling)]);
    assert.equal(run(program, scratch('bomb.gz', bomb)).stdout, `${code} true\n`);
  }
});

test('a closed writer refuses records, and closes again quietly', () => {
  const writer = new FCIOWriter(scratch('closed.fcio'));
  writer.close();
  writer.close();
  for (const call of [() => writer.flush(), () => writer.putStatus({})])
    assert.throws(call, { code: 'ERR_INVALID_STATE' });
});
