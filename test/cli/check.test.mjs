import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import * as make from '../support/fcio.mjs';
import { daqio, scratch } from '../support/files.mjs';
import { payload, record } from '../support/rogue.mjs';
import { simulated } from '../support/runs.mjs';

const sound = readFileSync(simulated({ fsp: true }));
const header = (trace, values) => make.eventHeader([trace], [[0, 0]], values);

function checked(...files) {
  const { status, stdout } = daqio([
    'check',
    '--json',
    ...files.map((file) => (typeof file === 'string' ? file : scratch('in', file))),
  ]);
  return [
    status,
    ...stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ];
}

test('sound files have no warnings, joined, compressed or interleaved', () => {
  const [status, ...reports] = checked(
    Buffer.concat([sound, sound]),
    gzipSync(sound),
    make.orca({ 1: sound, 2: sound }),
  );
  assert.deepEqual(
    [status, ...reports.map(({ ok, records, warnings }) => [ok, records, warnings])],
    [0, [true, 208, []], [true, 104, []], [true, 208, []]],
  );
});

test('gaps, time that runs backwards and card errors are warnings with offsets, and exit with 0', () => {
  const events = [
    { number: 0, pps: 1 },
    { number: 3, pps: 2 },
    { number: 4, pps: 1 },
  ].map((values) => header(0, values));
  const bytes = make.stream(make.config(), ...events, make.status([[0, 0]], { ok: 0 }));
  const offsets = make.split(bytes).map(({ start }) => start);
  const [status, { warnings }] = checked(bytes);
  assert.deepEqual(
    [status, ...warnings.map(({ kind, offset }) => [kind, offset])],
    [0, ['event_gap', offsets[3]], ['time_backwards', offsets[4]], ['card_error', offsets[5]]],
  );
  assert.match(
    daqio(['check', scratch('in', bytes)]).stdout,
    /ok, 5 whole records, 3 warnings\n +warning: at byte \d+: a gap in event numbers: 3 follows 0/,
  );
});

test('cards that trigger on their own are each judged by their own counters', () => {
  for (const scope of [(trace) => [trace - (trace % 6), 6], () => []]) {
    const event = (trace, number, pps) =>
      header(trace, { type: 11, number, pps, dead: [0, 0, 0, 0, 0, ...scope(trace)] });
    const records = [event(0, 50, 9), event(7, 3, 1), event(1, 51, 10), event(6, 4, 2), event(8, 6, 3)];
    const [, { warnings }] = checked(make.stream(make.config({ adcs: 12 }), ...records));
    assert.deepEqual(
      warnings.map(({ message }) => message),
      ['card 0x101: a gap in event numbers: 6 follows 4'],
    );
  }
});

test('every damaged range is reported, and exits with 3', () => {
  const pieces = make.split(sound);
  const bytes = Buffer.from(sound.subarray(0, -3))
    .fill(0xee, pieces[8].start, pieces[8].start + 9)
    .fill(0, pieces[30].start, pieces[30].end);
  const [status, { ok, damage }] = checked(bytes);
  assert.deepEqual([status, ok], [3, false]);
  const expected = [
    ['ERR_DAQ_CORRUPT', pieces[8].start],
    ['ERR_DAQ_CORRUPT', pieces[30].start],
    ['ERR_DAQ_TRUNCATED', pieces.at(-1).start],
  ];
  assert.deepEqual(
    damage.map(({ code, offset }) => [code, offset]),
    expected,
  );
  const packed = gzipSync(sound);
  packed[packed.length - 6] ^= 1;
  assert.equal(checked(packed)[0], 3);
});

test('errored Rogue frames and missing segments are warnings', () => {
  const run = scratch('run.dat');
  for (const number of [1, 2, 5])
    writeFileSync(`${run}.${number}`, Buffer.concat([record(payload(9)), record('ab', { error: number % 2 })]));
  const [status, first, next] = checked(`${run}.1`, `${run}.2`);
  assert.deepEqual(
    [status, first.warnings.map(({ kind, offset }) => [kind, offset]), next.warnings],
    [
      0,
      [
        ['missing_segment', undefined],
        ['errored_frame', 17],
      ],
      [],
    ],
  );
  assert.match(first.warnings[0].message, /run\.dat\.3 to \.4 are missing/);
});

test('a file that cannot be read exits with 1, and the others are still checked', () => {
  const [status, missing, text, garbage, good] = checked(
    scratch('missing'),
    Buffer.from('only text here'),
    Buffer.alloc(500, 0xfe),
    sound,
  );
  assert.deepEqual(
    [status, missing.error.code, text.error.code, garbage.ok, good.ok],
    [1, 'ENOENT', 'ERR_DAQ_FORMAT', false, true],
  );
});
