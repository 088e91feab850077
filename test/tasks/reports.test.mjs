// summarise and check, and the commands over them.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { check, copy, summarise } from 'daqio';
import * as make from '../support/fcio.mjs';
import { daqio, scratch } from '../support/files.mjs';
import { configRecord } from '../support/rogue.mjs';
import { quiet, simulated } from '../support/runs.mjs';
import { folderWith, heard, numbered } from './support.mjs';

const run = readFileSync(simulated({ events: 400, fsp: true }));
const truncated = run.subarray(0, -9);
const corrupt = Buffer.from(run).fill(0xee, 20_000, 21_000);
const rogue = Buffer.concat([configRecord('root:\n  A: 1\n'), numbered(1), numbered(2)]);
const jsonLines = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

test('the functions return what the commands print as JSON', async () => {
  const paths = [run, truncated, corrupt, make.orca({ 1: run, 2: run }), rogue].map((bytes) => scratch('in', bytes));
  for (const [command, task] of [
    ['info', summarise],
    ['check', check],
  ]) {
    const results = await Promise.all(paths.map((path) => task(path, quiet)));
    assert.deepEqual(results, jsonLines(daqio([command, '--json', ...paths]).stdout));
  }
});

test('a summary that damage has ended says so, and one with recovery goes on', async () => {
  const [ended, recovered] = [await summarise(corrupt, quiet), await summarise(corrupt, { ...quiet, recover: true })];
  assert.deepEqual(
    [ended.complete, ended.events < 50, recovered.complete, recovered.events > 390],
    [false, true, true, true],
  );
});

test('many files give the same reports on any number of threads, and end with a table and totals', () => {
  const large = readFileSync(simulated({ events: 20_000, channels: 1, samples: 4 }));
  const files = Object.fromEntries(Array.from({ length: 30 }, (_, i) => [`run${i}.fcio`, large]));
  const path = folderWith({ ...files, 'run30.fcio': truncated, 'run31.fcio': 'this is some text\n' });
  const [one, many] = [1, 3].map((threads) => daqio(['info', path(), '--threads', threads]));
  assert.deepEqual([many.status, many.stdout, many.stderr], [1, one.stdout, one.stderr]);
  const table = many.stdout.trim().split('\n').slice(-34);
  assert.match(table[0], /^file +format +size +events +run time +rate +dead +damage$/);
  assert.match(table[1], /run0\.fcio +fcio .* 20,000 .* none$/);
  assert.match(table.at(-2), /run31\.fcio +unreadable$/);
  assert.match(table.at(-1), /^total of 31 inputs .* 600,400 .* lost$/);
  assert.match(daqio(['check', path()]).stdout, /\ntotal +30 ok, 1 damaged, 1 unreadable +[\d,]+ +\d+ +0\n$/);
});

test("an ORCA file's summary has its run number, and its streams with no events last", async () => {
  const control = '<key>Run Control</key><dict><key>RunNumber</key><integer>36390</integer></dict>';
  const extra = `<key>ObjectInfo</key><dict><key>DataChain</key><array><dict>${control}</dict></array></dict>`;
  const path = scratch('run.orca', make.orca({ 1: make.stream(make.config()), 2: run }, { extra }));
  const { run_number, streams } = await summarise(path);
  assert.deepEqual(
    [run_number, ...streams.map(({ streamid, events }) => [streamid, events])],
    [36390, [2, 400], [1, 0]],
  );
  assert.match(daqio(['info', path]).stdout, /run +36390\n[^]*stream +2\n[^]*stream +1\n/);
});

test('each task reports progress, obeys an abort, and refuses a misspelt option', async () => {
  const tasks = [summarise, check, (input, options) => copy(input, scratch('out'), options)];
  for (const task of tasks) {
    for (const bytes of [run, rogue]) {
      const [path, seen, stopper] = [scratch('in', bytes), [], new AbortController()];
      await heard((hooks) => task(path, { ...hooks, onProgress: (progress) => seen.push(progress) }));
      assert.deepEqual(seen.at(-1), { scanned_bytes: bytes.length, total_bytes: bytes.length });
      const options = { signal: stopper.signal, onProgress: () => stopper.abort('enough'), onWarning() {} };
      await assert.rejects(task(path, options), /enough/);
    }
    await assert.rejects(task(run, { segmnets: true }), /has no 'segmnets'/);
    await assert.rejects(task(7), TypeError);
  }
});
