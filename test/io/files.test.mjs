// What the system can do to a file: shrink it, lease it, refuse it. And a writer must not destroy one that is read.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { linkSync, readFileSync, symlinkSync, truncateSync } from 'node:fs';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { fcio_open, FCIOWriter, scan } from 'daqio/fcio';
import { FileReader, StreamWriter } from 'daqio/rogue';
import { gzip, needsPython } from '../support/compressed.mjs';
import { scratch } from '../support/files.mjs';
import { payload, record } from '../support/rogue.mjs';
import { simulated } from '../support/runs.mjs';

const small = readFileSync(simulated());
const large = readFileSync(simulated({ events: 12_000, channels: 2, samples: 1000 }));
const rogue = Buffer.concat(Array(12_000).fill(record(payload(3992))));

test('a file that is being read is not overwritten, under any name', async () => {
  for (const bytes of [small, gzip(small), large]) {
    const path = scratch('run.fcio', bytes);
    const [link, symbolic] = [scratch('link'), scratch('symbolic')];
    linkSync(path, link);
    symlinkSync(path, symbolic);
    const io = fcio_open(path);
    io.get_record();
    for (const name of [path, link, symbolic, pathToFileURL(path)]) {
      assert.throws(() => new FCIOWriter(name), { code: 'EBUSY', message: /still reading/ });
    }
    await assert.rejects(FCIOWriter.openAsync(path), { code: 'EBUSY' });
    assert.throws(() => new StreamWriter().open(path), { code: 'EBUSY' });
    assert.ok(readFileSync(path).equals(bytes));
    io.close();
    new FCIOWriter(path).close();
  }
});

test('scan and FileReader protect their file too, until they have finished', () => {
  for (const [bytes, open] of [
    [large, (path) => scan(path, { fields: ['wf_max'] })],
    [rogue, (path) => new FileReader(path).records()],
  ]) {
    const path = scratch('run', bytes);
    let turns = 0;
    for (const item of open(path)) {
      if (item && turns++ === 0) assert.throws(() => new FCIOWriter(path), { code: 'EBUSY' });
    }
    assert.ok(turns > 1);
    new FCIOWriter(path).close();
  }
});

test('a file that shrinks to the end of a record while it is read is truncated, on any number of threads', () => {
  const io = fcio_open(large);
  io.seek(11_000);
  const readers = [
    [large, io.offset, (path, options) => scan(path, { fields: ['wf_max'], channels: [0], ...options })],
    [large, io.offset, (path, options) => scan(path, { fields: ['eventnumber'], channels: [0], ...options })],
    [large, io.offset, (path, options) => fcio_open(path, options).events],
    [rogue, 11_000 * 4000, (path, options) => new FileReader(path, options).records()],
  ];
  for (const [bytes, size, open] of readers) {
    for (const threads of [1, 3]) {
      const path = scratch('run', bytes);
      let count = 0;
      try {
        for (const item of open(path, { threads, strict: true })) {
          if (count === 0) truncateSync(path, size);
          count += item.columns ? item.length : 1;
        }
        // Threads that work ahead may have read the whole file before it shrank.
        assert.ok(threads > 1 && count === 12_000, `it ended after ${count} with no error`);
      } catch (error) {
        if (error.code !== 'ERR_DAQ_TRUNCATED') throw error;
        assert.ok(count >= 11_000);
      }
      truncateSync(path, 0);
    }
  }
});

// Holds a lease until 0.2 s after the system has asked for it back, as a file server does for a client.
const LEASE_HOLDER = `
import fcntl, os, signal, sys, time
signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGIO])
fcntl.fcntl(os.open(sys.argv[1], os.O_RDWR), fcntl.F_SETLEASE, fcntl.F_WRLCK)
print('held', flush=True)
signal.sigtimedwait([signal.SIGIO], 20)
time.sleep(0.2)`;

test('a file under a lease is waited for', { skip: process.platform !== 'linux' || needsPython.skip }, async (t) => {
  for (const use of [
    (path) => assert.equal(Array.from(fcio_open(path).events).length, 50),
    (path) => new FCIOWriter(path).close(),
    async (path) => (await FCIOWriter.openAsync(path)).close(),
  ]) {
    const path = scratch('run.fcio', small);
    const holder = spawn('python3', ['-c', LEASE_HOLDER, path], { stdio: ['ignore', 'pipe', 'ignore'] });
    const [first] = await Promise.race([once(holder.stdout, 'data'), once(holder, 'close')]);
    if (!Buffer.isBuffer(first)) return t.skip('this file system has no leases');
    await use(path);
  }
});
