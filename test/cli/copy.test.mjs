import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, existsSync, readFileSync, statSync } from 'node:fs';
import { test } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { gunzipSync } from 'node:zlib';
import { fcio_open } from 'daqio/fcio';
import fc from 'fast-check';
import * as make from '../support/fcio.mjs';
import { cliPath, daqio, freePort, scratch } from '../support/files.mjs';
import { payload, record } from '../support/rogue.mjs';
import { bytesOfRun, readAll, runs, simulated } from '../support/runs.mjs';

const everyKind = Buffer.concat(fc.sample(runs, { seed: 5, numRuns: 6 }).map(bytesOfRun));
const fcio = Buffer.concat([
  everyKind,
  make.ints(1),
  make.record(40, make.frame([1, 2, 3])),
  readFileSync(simulated({ events: 9000 })),
]);
const second = readFileSync(simulated({ streamid: 2, fsp: true }));
const orca = make.orca({ 1: everyKind, 2: second });
const rogueRecords = Array.from({ length: 60 }, (_, i) =>
  record(payload(i * 999, i), { channel: i % 3, flags: i * 1000, error: i % 2 }),
);
const rogue = Buffer.concat(rogueRecords);
const strictly = { strict: true };

function copied(bytes, args = [], { name = 'out', status = 0 } = {}) {
  const out = scratch(name);
  const result = daqio(['copy', scratch('in', bytes), out, ...args]);
  assert.equal(result.status, status, result.stderr);
  return readFileSync(out);
}

function start(...args) {
  const child = spawn(process.execPath, [cliPath, 'copy', ...args.map(String)], { stdio: 'ignore' });
  return Object.assign(child, { ended: once(child, 'exit').then(([code]) => code) });
}

async function until(condition) {
  while (!condition()) await setTimeout(10);
}

const sizeOf = (path) => (existsSync(path) ? statSync(path).size : 0);
const eventsOf = (bytes, options) => readAll(bytes, { ...strictly, ...options }).filter((item) => item.trace_list);
const withoutDeadTime = (event) =>
  Object.fromEntries(Object.entries(event).filter(([name]) => !/^(dead_|run_|life_)/.test(name)));

test('with no selection the bytes are identical, through compression, pipes and TCP', async () => {
  for (const bytes of [fcio, orca, rogue]) {
    assert.ok(gunzipSync(copied(bytes, [], { name: 'out.gz' })).equals(bytes));
    const packed = copied(bytes, [], { name: 'out.zst' });
    assert.ok(daqio(['copy', '-', '-'], { input: packed, encoding: 'buffer' }).stdout.equals(bytes));
    const [port, out] = [await freePort(), scratch('recorded')];
    const ends = [
      start(scratch('in', bytes), `tcp://listen/${port}/127.0.0.1`),
      start(`tcp://connect/${port}/127.0.0.1`, out, '--timeout', 30_000),
    ];
    assert.deepEqual(await Promise.all(ends.map(({ ended }) => ended)), [0, 0]);
    assert.ok(readFileSync(out).equals(bytes));
  }
});

test('--events cuts a valid sample, with the Config and the trigger records that belong to it', () => {
  for (const bytes of [everyKind, orca]) {
    const all = eventsOf(bytes);
    for (const [from, to] of [
      [0, 3],
      [17, 40],
      [all.length - 1, all.length + 5],
      [4, 4],
    ]) {
      const sample = copied(bytes, ['--events', `${from}:${to}`]);
      assert.deepEqual(eventsOf(sample).map(withoutDeadTime), all.slice(from, to).map(withoutDeadTime));
      assert.ok(fcio_open(sample).config && fcio_open(sample).fsp.config);
    }
  }
  assert.deepEqual(
    make
      .split(copied(second, ['--events', '7:9']))
      .map(({ tag }) => tag)
      .slice(1),
    [8, 1, 9, 3, 9, 3],
  );
});

test('--channels and --headers-only keep the numbers, cards and dead time of what stays', () => {
  const perTrace = ['trace_list', 'card_address', 'fpga_energy', 'life_time_nsec'];
  const pick = (event, names, isKept) => [
    event.timestamp,
    ...names.map((name) => event[name].filter((_, i) => isKept(event.trace_list[i]))),
  ];
  const isChosen = (trace) => trace === 0 || trace === 2;
  for (const bytes of [everyKind, orca]) {
    const all = eventsOf(bytes);
    const names = [...perTrace, 'trace'];
    assert.deepEqual(
      eventsOf(copied(bytes, ['--channels', '0,2'])).map((event) => pick(event, names, () => true)),
      all.map((event) => pick(event, names, isChosen)),
    );
    const headers = eventsOf(copied(bytes, ['--headers-only']));
    assert.deepEqual(
      headers.map((event) => [event.tag, ...pick(event, perTrace, () => true)]),
      all.map((event) => [7, ...pick(event, perTrace, () => true)]),
    );
  }
  const pulsesOf = (bytes) => readAll(bytes).flatMap(({ pulses = [] }) => pulses);
  assert.deepEqual(
    pulsesOf(copied(everyKind, ['--channels', '0,2'])),
    pulsesOf(everyKind).filter(([trace]) => isChosen(trace)),
  );
});

test('--stream takes one stream out of an ORCA file, as plain FCIO or as ORCA', () => {
  assert.ok(copied(orca, ['--stream', 2]).equals(second));
  const kept = copied(orca, ['--stream', 2], { name: 'out.orca' });
  assert.deepEqual(
    [readAll(kept, strictly), 'dataDescription' in fcio_open(kept).orca_header],
    [readAll(second), true],
  );
});

test('Rogue records are chosen by position and channel', () => {
  assert.ok(
    copied(rogue, ['--events', '10:20', '--channels', 1]).equals(
      Buffer.concat([10, 13, 16, 19].map((i) => rogueRecords[i])),
    ),
  );
  assert.match(daqio(['copy', scratch('in', rogue), scratch(), '--headers-only']).stderr, /is for FCIO/);
});

test('a cut input gives its whole records and exits with 3, and so does --recover after damage', () => {
  const pieces = make.split(second);
  assert.ok(copied(second.subarray(0, -5), [], { status: 3 }).equals(second.subarray(0, pieces.at(-1).start)));
  const damaged = Buffer.concat([
    Buffer.alloc(99),
    second.subarray(0, pieces[10].start + 50),
    second.subarray(pieces[11].start),
  ]);
  const saved = Buffer.concat(pieces.toSpliced(10, 1).map(({ bytes }) => bytes));
  assert.ok(copied(damaged, ['--recover'], { status: 3 }).equals(saved));
  assert.throws(() => copied(damaged.subarray(99), [], { status: 1 }), { code: 'ENOENT' });
  const holed = Buffer.from(orca).fill(0, 9000, 13000);
  assert.deepEqual(readAll(copied(holed, ['--recover'], { status: 3 }), strictly), readAll(holed, { recover: true }));
});

test('it never overwrites without --force, and never its own input', () => {
  const [from, to] = [scratch('in', second), scratch('out', 'precious')];
  assert.match(daqio(['copy', from, to]).stderr, /exists; add --force/);
  assert.equal(daqio(['copy', scratch('missing'), to, '--force']).status, 1);
  assert.equal(readFileSync(to, 'utf8'), 'precious');
  assert.equal(daqio(['copy', from, `file://${from}`, '--force']).status, 2);
  assert.equal(daqio(['copy', from, to, '--force']).status, 0);
  assert.ok(readFileSync(to).equals(second) && readFileSync(from).equals(second));
});

test('a copy that fails before its first byte leaves no file', () => {
  const out = scratch('out.fcio.zst');
  assert.deepEqual([daqio(['copy', scratch('in', orca), out, '--stream', 9]).status, existsSync(out)], [1, false]);
});

test('a full disk is a failure', { skip: !existsSync('/dev/full') }, () => {
  const { status, stderr } = daqio(['copy', scratch('in', fcio), '/dev/full']);
  assert.deepEqual([status, /ENOSPC/.test(stderr)], [1, true]);
});

test('a replay takes its time, and Ctrl-C leaves a valid file', async () => {
  const slow = simulated({ events: 5000, rate: 20 });
  for (const [args, name, signal, code] of [
    [['--rate', 20], 'out.fcio', 'SIGINT', 130],
    [['--realtime'], 'out.gz', 'SIGHUP', 129],
  ]) {
    const out = scratch(name);
    const child = start(slow, out, ...args);
    await until(() => existsSync(out));
    await setTimeout(300);
    child.kill(signal);
    assert.equal(await child.ended, code);
    const records = readAll(out, strictly);
    assert.ok(records.length < 2500);
    assert.deepEqual(records, readAll(slow).slice(0, records.length));
  }
});

test('--follow copies a file as it grows, record by record', async () => {
  for (const [bytes, whole] of [
    [second, make.split(second)[9].start],
    [rogue, rogueRecords[0].length + rogueRecords[1].length],
  ]) {
    const [from, to] = [scratch('growing', bytes.subarray(0, whole + 20)), scratch('out')];
    const child = start(from, to, '--follow');
    await until(() => sizeOf(to) === whole);
    appendFileSync(from, bytes.subarray(whole + 20));
    await until(() => sizeOf(to) === bytes.length);
    child.kill('SIGINT');
    assert.deepEqual([await child.ended, readFileSync(to).equals(bytes)], [130, true]);
  }
});
