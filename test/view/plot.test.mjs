import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import * as bytes from '../support/fcio.mjs';
import { daqio, scratch } from '../support/files.mjs';
import { configRecord, record, rogueFile } from '../support/rogue.mjs';

const spike = (at, height) => [0, height, ...Array.from({ length: 5000 }, (_, i) => 1000 + (i === at ? height : 0))];
const run = bytes.stream(
  bytes.config({ adcs: 3, samples: 5000 }),
  bytes.event([spike(0, 0), spike(0, 0), spike(0, 0)]),
  bytes.sparseEvent([2, 0], [spike(2501, 300), spike(4999, 100)], { number: 41, pps: 1, ticks: 2 }),
  bytes.eventHeader([0], [[1, 2]]),
);
const path = scratch('run.fcio', run);
const polylines = (svg) =>
  Array.from(svg.matchAll(/points="(.*?)"/g), ([, points]) =>
    points.split(' ').map((point) => point.split(',').map(Number)),
  );

test('the terminal shows each channel on its own scale, and a spike of one sample', () => {
  const args = ['--event', 1, '--channels', '2,1', '--baseline', '--width', 30, '--height', 2];
  const { status, stdout, stderr } = daqio(['plot', '-', ...args], { input: gzipSync(run) });
  assert.equal(status, 0);
  assert.match(stderr, /lacks the channels 1/);
  assert.deepEqual(stdout.split('\n').slice(1), [
    '',
    'Ch 2, ADC counts above baseline',
    '    300 ┤          ⣾',
    '      0 ┤⣀⣀⣀⣀⣀⣀⣀⣀⣀⣀⣿⣀⣀⣀⣀⣀⣀⣀⣀⣀⣀',
    '        └┬────────────┬───────',
    '         0           50',
    '              Time (µs)',
    '',
  ]);
  assert.match(stdout, /event 1 \(number 41\), 1970-01-01 00:00:01.000000008 UTC/);
});

test('SVG has a line for each channel, to one scale, and replaces a file only with --force', () => {
  const output = scratch('event.svg');
  assert.equal(daqio(['plot', path, '--event', 1, '-o', output]).status, 0);
  const [first, second] = polylines(readFileSync(output, 'utf8'));
  const peakOf = (points) => points.reduce((a, b) => (b[1] < a[1] ? b : a));
  const [[left, floor], [right]] = [first[0], first.at(-1)];
  assert.equal(peakOf(first)[0], right);
  assert.ok(Math.abs((peakOf(second)[0] - left) / (right - left) - 2501 / 4999) < 1e-4);
  assert.ok(Math.abs((floor - peakOf(second)[1]) / (floor - peakOf(first)[1]) - 3) < 1e-3);

  assert.match(daqio(['plot', path, '-o', output]).stderr, /--force/);
  assert.equal(daqio(['plot', path, '-o', output, '--force', '--samples', '10:14']).status, 0);
  assert.deepEqual(
    polylines(readFileSync(output, 'utf8')).map(({ length }) => length),
    [4, 4, 4],
  );
});

test("a file's name stays text", () => {
  const odd = scratch('<b>&\x1b[2J.fcio', run);
  assert.match(daqio(['plot', odd, '-o', '-']).stdout, /&#60;b&#62;&#38;\ufffd\[2J\.fcio/);
  assert.match(daqio(['plot', odd]).stdout, /<b>&\\x1b\[2J\.fcio/);
});

test("a Rogue record's payload is drawn as the chosen type", () => {
  const file = rogueFile([configRecord('root:\n  A: 1\n'), record([1, 0]), record([0xff, 0xfe, 0x01, 0x00, 7])]);
  const { stdout, stderr } = daqio(['plot', file, '--event', 1, '--type', 'int16be']);
  assert.match(stdout, / 256 ┤[^]* -2 ┤/);
  assert.match(stderr, /the last 1 of the 5 bytes/);
});

test('a layout gives the arrays to draw, and the single numbers for the title', () => {
  const file = rogueFile([record([9], { channel: 2 }), record([7, 0, 0xfe, 0xff, 44, 1])]);
  const flags = ['--layout', 'frame:uint16,samples:int16[]'];
  assert.match(
    daqio(['plot', file, ...flags, '--channels', 0]).stdout,
    /record 0, frame 7\n\nsamples, Ch 0\n +300 ┤[^]* -2 ┤/,
  );
  assert.match(daqio(['plot', file, ...flags]).stderr, /at byte 0.* has 1 bytes, but the layout takes 2/);
});

test('what cannot be drawn is said, and leaves no file', () => {
  const cases = [
    [['--event', 3], 1, /has no event 3: it has 3, counted from 0/],
    [['--event', 2], 1, /header alone/],
    [['--event', 1, '--channels', 1], 1, /no samples of these channels; it has 0,2/],
    [['--samples', '5000:'], 2, /none of the 5000 samples/],
    [['--type', 'int8'], 2, /for Rogue files/],
    [['-o', scratch('event.png')], 2, /ends in \.svg/],
  ];
  for (const [args, code, message] of cases) {
    const output = scratch('event.svg');
    const { status, stderr } = daqio(['plot', path, '-o', output, ...args]);
    assert.deepEqual([status, existsSync(output)], [code, false]);
    assert.match(stderr, message);
  }
});
