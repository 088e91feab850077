import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { simulate } from 'daqio/fcio';
import * as make from '../support/fcio.mjs';
import { cliPath, daqio, scratch } from '../support/files.mjs';
import { readAll, rowsOf, simulated } from '../support/runs.mjs';

const path = scratch('run.fcio');
const truth = simulate(path, { events: 2000, channels: 3, samples: 20, sparse: true, fsp: true });
const bytes = readFileSync(path);
const row = [1, 2, 3, 4, 5, 6];
const jsonLines = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

test('info tells what the simulation put in, and adds joined runs up', () => {
  const { status, stdout } = daqio(['info', '--json', path, scratch('two.fcio', Buffer.concat([bytes, bytes]))]);
  const [one, two] = jsonLines(stdout);
  assert.deepEqual(
    [status, one.format, one.bytes, one.records.SparseEvent, one.channels, one.damage],
    [0, 'fcio', bytes.length, 2000, [0, 1, 2], []],
  );
  assert.deepEqual(
    [one.dead_time_sec, one.run_time_sec],
    [Number(truth.dead_time_nsec) / 1e9, Number(truth.run_time_nsec) / 1e9],
  );
  assert.deepEqual(
    [two.events, two.configs, two.dead_time_sec, two.duration_sec],
    [4000, 2, 2 * one.dead_time_sec, 2 * one.duration_sec],
  );
  assert.ok(Math.abs(one.rate_hz - 500) < 50);
  assert.match(
    daqio(['info', '-'], { input: bytes }).stdout,
    /3 ADC channels x 20 samples[^]*events +2,000[^]*dead time .*%[^]*damage +none/,
  );
});

test('info gives the dead fraction of the file, even if that starts in mid-run', () => {
  const event = (number, pps, start) =>
    make.eventHeader([0], [[0, 0]], { number, pps, dead: [start, 0, start + 1, 0, 0] });
  const late = make.stream(make.config(), event(70, 1000, 900), event(71, 1004, 1001), event(72, 1010, 1005));
  const [info] = jsonLines(daqio(['info', '--json', scratch('late.fcio', late)]).stdout);
  assert.deepEqual([info.run_time_sec, info.dead_time_sec, info.dead_fraction], [10, 2, 0.2]);
});

test('info averages the dead time of cards that trigger on their own, and lists card errors', () => {
  const event = (trace, ticks, start, stop) =>
    make.eventHeader([trace], [[0, 0]], { type: 11, ticks, dead: [0, start, 0, stop, 0, trace, 1] });
  const records = [event(0, 100, 0, 0), event(1, 100, 0, 0), event(0, 600, 200, 300), event(1, 1100, 200, 500)];
  const errors = make.status(
    [
      [0, 1],
      [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 4, 4],
    ],
    { ok: 0 },
  );
  const [info] = jsonLines(
    daqio(['info', '--json', scratch('cards.fcio', make.stream(make.config(), ...records, errors))]).stdout,
  );
  assert.deepEqual(
    [info.dead_time_sec, info.run_time_sec].map((seconds) => Math.round(seconds * 1e9)),
    [800, 3000],
  );
  assert.deepEqual(
    info.card_errors.map(({ card, enverrors }) => [card, enverrors]),
    [[1, 4]],
  );
});

test('info and dump take the streams of an ORCA file, together or alone', () => {
  const orca = scratch('run.orca', make.orca({ 1: bytes, 2: readFileSync(simulated({ streamid: 2 })) }));
  const [info] = jsonLines(daqio(['info', '--json', orca]).stdout);
  assert.deepEqual(
    [info.format, info.events, info.streams.map(({ streamid, events }) => [streamid, events])],
    [
      'orca',
      2050,
      [
        [1, 2000],
        [2, 50],
      ],
    ],
  );
  assert.equal(daqio(['dump', orca, '--csv', '--stream', 2]).stdout.split('\n').length, 152);
  assert.match(daqio(['info', orca, '--stream', 3]).stderr, /\(1, 2\), but is 3/);
});

test('dump gives records as text and JSON, and rows as CSV, with every value exact', () => {
  const events = readAll(path).filter(({ tag }) => tag === 6);
  const dumped = jsonLines(daqio(['dump', path, '--json', '--events', '1500:1503']).stdout);
  assert.deepEqual(
    dumped.map(({ tag, event }) => ({ tag, ...event })),
    events.slice(1500, 1503),
  );
  assert.match(
    daqio(['dump', path]).stdout,
    /^ +68 +FSPConfig\n.*Config .*\n.*FSPEvent .*\n.*SparseEvent +#0 +eventnumber 0 .* 2026-01-01T00:00:00\.5\d{8}Z/,
  );
  const fields = ['unix_time_utc_nsec', 'wf_noise', 'waveform'];
  const expected = rowsOf(path, { fields, events: [3, 9] }).map((values) =>
    fields.map((field) => [values[field]].flat().join(' ')).join(),
  );
  assert.equal(
    daqio(['dump', path, '--csv', '--fields', fields, '--events', '3:9']).stdout,
    [fields, ...expected, ''].join('\n'),
  );
  const { stdout, stderr } = daqio(['dump', path, '--events', '5000:']);
  assert.deepEqual([stdout, /only 2000 events/.test(stderr)], ['', true]);
});

test('a cut file exits with 3 and a corrupt one with 1, after all that was whole', () => {
  const start = make.stream(make.config(), make.event([row, row]));
  for (const [tail, code, message] of [
    [make.words(-3, 4), 3, /8 bytes left unread/],
    [make.event([row]), 1, /at byte 312: .*CORRUPT/],
  ]) {
    for (const [command, output] of [
      [['info'], /1 Event/],
      [['dump'], /#0/],
      [['dump', '--csv'], /,1,256,1,1,2\n/],
    ]) {
      const { status, stdout, stderr } = daqio([...command, scratch('bad.fcio', Buffer.concat([start, tail]))]);
      assert.deepEqual([status, output.test(stdout), message.test(stderr)], [code, true, true], stderr);
    }
  }
});

test("a user's mistake gets one clear line, the right exit code and no stack trace", () => {
  const mistakes = [
    [['info', scratch('missing'), path], 1, /missing.*ENOENT/],
    [['info', mkdtempSync(scratch())], 1, /folder/],
    [['info', scratch('empty', '')], 1, /is empty/],
    [['dump', scratch('notes', 'just some text\n')], 1, /looks like text/],
    [['dump', path, '--fields', 'enrgy'], 2, /no field 'enrgy'/],
    [['dump', path, '--events', '9:3'], 2, /A:B/],
    [['dump', path, '--json', '--csv'], 2, /cannot be used with/],
    [['simulate', path], 1, /exists; add --force/],
    [['simulate', scratch(), '--channels', 9999], 2, /channels must be/],
    [['info', 'tcp://4000'], 2, /tcp:..connect/],
    [['frobnicate'], 2, /unknown command/],
  ];
  for (const [args, code, message] of mistakes) {
    const { status, stderr } = daqio(args);
    assert.deepEqual([status, message.test(stderr), /\n +at /.test(stderr)], [code, true, false], stderr);
  }
});

test('piped into head, commands end quietly', () => {
  for (const args of [
    'dump "$1"',
    'dump "$1" --json',
    'dump "$1" --csv --fields waveform',
    'copy "$1" -',
    'simulate -',
  ]) {
    const script = `set -o pipefail; "${process.execPath}" "$0" ${args} | head -c 10 | wc -c`;
    const { status, stdout, stderr } = spawnSync('bash', ['-c', script, cliPath, path], { encoding: 'utf8' });
    assert.deepEqual([status, stdout.trim(), stderr], [0, '10', ''], args);
  }
});

test('the simulate command writes what the function does', () => {
  const out = scratch('pmt.fcio');
  assert.equal(
    daqio(['simulate', out, '--kind', 'pmt', '--events', 50, '--channels', 3, '--samples', 40, '--seed', 9]).status,
    0,
  );
  assert.deepEqual(readFileSync(out), readFileSync(simulated({ kind: 'pmt', seed: 9 })));
});
