// Every command and task has the same notion of its inputs.
import assert from 'node:assert/strict';
import { linkSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { check, convert, copy, histogram, summarise } from 'daqio';
import fc from 'fast-check';
import * as make from '../support/fcio.mjs';
import { daqio, scratch } from '../support/files.mjs';
import { configRecord } from '../support/rogue.mjs';
import { simulated } from '../support/runs.mjs';
import { copied, folderWith, heard, numbered, splitRun } from './support.mjs';

const run = readFileSync(simulated());
const upTo = (count) => Array.from({ length: count }, (_, i) => i + 1);
const joined = (numbers) => Buffer.concat(numbers.map(numbered));
const linesOf = (text) => text.trim().split('\n');

/** Each gives the number of Rogue records that the command has read. */
const ROGUE_COMMANDS = {
  info: { args: () => ['--json'], count: (stdout) => JSON.parse(stdout).records },
  check: { args: () => ['--json'], count: (stdout) => JSON.parse(stdout).records },
  dump: { args: () => ['--json'], count: (stdout) => linesOf(stdout).length },
  copy: { args: (out) => [out], count: (_, out) => readFileSync(out).length / 12 },
  convert: { args: (out) => [out, '--format', 'ndjson'], count: (_, out) => linesOf(readFileSync(out, 'utf8')).length },
};

for (const [name, { args, count }] of Object.entries(ROGUE_COMMANDS)) {
  test(`${name} warns of the segments that it does not read, and reads them with --segments`, () => {
    const path = folderWith(splitRun(upTo(3)));
    const outcomes = [[], ['--segments']].map((flags) => {
      const out = scratch('out');
      const { status, stdout, stderr } = daqio([name, path('run.dat.2'), ...args(out), ...flags]);
      return [status, count(stdout, out), /without \S+run\.dat\.1, \.3; add --segments/.test(stderr) || stderr];
    });
    assert.deepEqual(outcomes, [
      [0, 1, true],
      [0, 3, ''],
    ]);
  });
}

test('segments named in any order are read in the order of the run, with no warning', async () => {
  const path = folderWith(splitRun(upTo(12)));
  const orders = [
    upTo(12).toSorted(),
    ...fc.sample(fc.shuffledSubarray(upTo(12), { minLength: 12 }), { seed: 1, numRuns: 4 }),
  ];
  for (const order of orders) {
    const { bytes, warnings } = await copied(order.map((number) => path(`run.dat.${number}`)));
    assert.deepEqual([bytes, warnings], [joined(upTo(12)), []]);
  }
});

test('a whole run is read once, by any of its names, past a hole, and though it is compressed in part', async () => {
  const path = folderWith({
    ...splitRun([1, 2, 10]),
    'run.dat.3.gz': gzipSync(numbered(3)),
    ...splitRun([1], 'b.dat'),
  });
  for (const names of [['run.dat'], ['run.dat.10'], ['run.dat.3.gz'], ['run.dat.1', 'run.dat.2']]) {
    const { bytes, warnings } = await copied(names.map(path), { segments: true });
    assert.deepEqual(
      [bytes, warnings],
      [joined([1, 2, 3, 10]), [`the segments ${path('run.dat')}.4 to .9 are missing`]],
    );
  }
  const { result } = await heard((hooks) => check(path('run.dat.1'), { ...hooks, segments: true }));
  assert.deepEqual([result.records, result.segments.length, result.warning_counts], [4, 4, { missing_segment: 1 }]);
});

test('numbered FCIO files are no segments', async () => {
  const path = folderWith({ 'run.1': run, 'run.2': run });
  const { bytes, warnings } = await copied(path('run.1'), { segments: true });
  assert.deepEqual([bytes.length, warnings], [run.length, []]);
});

test('a file that is named twice gets a warning from every task, whatever its second name is', async () => {
  const path = folderWith({ 'a.fcio': run });
  const other = folderWith();
  symlinkSync(path('a.fcio'), other('soft'));
  linkSync(path('a.fcio'), other('hard'));
  const tasks = [
    (inputs, hooks) => copy(inputs, scratch('out'), hooks),
    (inputs, hooks) => convert(inputs, scratch('out.csv'), hooks),
    (inputs, hooks) => histogram(inputs, { ...hooks, field: 'wf_max' }),
  ];
  for (const second of [
    path('a.fcio'),
    `${path()}/./a.fcio`,
    `file://${path('a.fcio')}`,
    other('soft'),
    other('hard'),
    path(),
  ]) {
    for (const task of tasks) {
      const { warnings } = await heard((hooks) => task([path('a.fcio'), second], hooks));
      assert.equal(warnings.filter((text) => /twice$/.test(text)).length, 1, `${task} with ${second}: ${warnings}`);
    }
  }
});

test('a folder stands for the runs in it, in the order of their numbers', async () => {
  const path = folderWith({
    'run10.fcio': run,
    'run9.fcio.gz': gzipSync(run),
    'no-ending': make.orca({ 1: run }),
    'notes.txt': 'some notes on the run\n',
    '.hidden.fcio': run,
    ...splitRun(upTo(11), 'split.dat'),
  });
  mkdirSync(path('more'));
  const { status, stdout, stderr } = daqio(['info', '--json', path(), path('more')]);
  const found = linesOf(stdout).map((line) => JSON.parse(line));
  assert.deepEqual(
    found.map((summary) => [summary.path, summary.events ?? summary.records]),
    [
      [path('no-ending'), 50],
      [path('run9.fcio.gz'), 50],
      [path('run10.fcio'), 50],
      [path('split.dat.1'), 11],
    ],
  );
  assert.deepEqual([status, linesOf(stderr).length], [0, 1]);
  assert.match(stderr, /the folder \S+more has no FCIO, ORCA or Rogue files/);
  await assert.rejects(summarise(path()), /stands for 4/);
  await assert.rejects(copy(path('more'), scratch()), { code: 'EISDIR' });
});

test('copy joins inputs of one format, and looks for all of them before it starts', async () => {
  const [first, second] = [scratch('a.fcio', run), simulated({ events: 7, seed: 2 })];
  const { bytes, result } = await copied([first, second]);
  assert.deepEqual([bytes, result.events], [Buffer.concat([run, readFileSync(second)]), 57]);
  const orca = make.orca({ 1: run });
  assert.equal((await summarise((await copied([orca, orca])).path)).events, 100);
  await assert.rejects(copied([first, scratch('b.dat', numbered(1))]), /another format/);
  await assert.rejects(copied([first, scratch('missing')], { onProgress: assert.fail }), { code: 'ENOENT' });
});

test('with a config channel its records are not counted; without one, YAML gets one warning', async () => {
  const [start, change] = [configRecord('root:\n  A: 1\n'), configRecord('root.A: 2\n')];
  const path = scratch('run.dat', Buffer.concat([start, joined([0, 1]), change, joined([2, 3])]));
  const named = await copied(path, { configChannel: 1, events: [1, 3] });
  assert.deepEqual(
    [named.bytes, named.result.events, named.warnings],
    [Buffer.concat([start, numbered(1), change, numbered(2)]), 2, []],
  );
  const unnamed = await copied([path, readFileSync(path)], { events: [1, 3] });
  assert.deepEqual([unnamed.bytes, unnamed.warnings.length], [joined([0, 1, 0, 1]), 1]);
  assert.match(unnamed.warnings[0], /channel 1 holds YAML.*--config-channel 1/);
  assert.deepEqual((await copied(path, { configChannel: 'none' })).warnings, []);
});

test('an undeclared data id and junk are damage in any ORCA packet, and never a truncated end', async () => {
  const orca = make.orca({ 1: readFileSync(simulated({ events: 8 })) });
  const packets = make.orcaPackets(readFileSync(simulated({ events: 8 })), 1);
  const junk = Buffer.from(upTo(303).map((i) => 101 + (i % 101)));
  for (const packet of packets.slice(1, -1)) {
    const at = orca.indexOf(packet);
    const renamed = Buffer.from(orca);
    renamed.writeUInt16LE(0x7f00, at + 2);
    for (const [bytes, events] of [
      [renamed, 7],
      [Buffer.concat([orca.subarray(0, at), junk, orca.subarray(at)]), 8],
    ]) {
      const { damage } = await check(bytes);
      assert.deepEqual(
        damage.map(({ code, offset }) => [code, offset]),
        [['ERR_DAQ_CORRUPT', at]],
      );
      await assert.rejects(copied(bytes), { code: 'ERR_DAQ_CORRUPT', offset: at });
      assert.equal((await copied(bytes, { recover: true })).result.events, events);
    }
  }
});

test('control characters in a file name are escaped in warnings, errors and reports', async () => {
  const path = folderWith({ ...splitRun([1, 2], 'a\x1b[2J\n.dat'), 'b\x07.fcio': run.subarray(0, -9) });
  const { warnings } = await heard((hooks) => summarise(path('a\x1b[2J\n.dat.1'), hooks));
  assert.match(warnings[0], /a\\x1b\[2J\\x0a\.dat\.2/);
  for (const command of ['info', 'check']) {
    const { stdout, stderr } = daqio([command, path(), path('c\x1b.fcio')]);
    assert.match(stdout, /b\\x07\.fcio/);
    assert.match(stderr, /c\\x1b\.fcio/);
    assert.doesNotMatch(stdout + stderr, /[^\P{Cc}\n]/u);
  }
  const warned = new Promise((resolve) => process.once('warning', resolve));
  await summarise(path('b\x07.fcio'));
  assert.match((await warned).message, /b\\x07\.fcio/);
});
