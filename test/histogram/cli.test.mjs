import assert from 'node:assert/strict';
import { existsSync, openSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { test } from 'node:test';
import { drawHistogram, drawHistogramSvg, histogram } from 'daqio';
import { daqio, scratch } from '../support/files.mjs';
import { pulserRun, simulated } from './support.mjs';

const [a, b] = [simulated({ events: 200 }).path, simulated({ events: 50, seed: 2 }, 'b.fcio.gz').path];
const small = pulserRun([0, 1, 1, 1, 1, 3, 3, 7, NaN]);
const SMALL = ['hist', small, '--field', 'pulser', '--range', '0:4', '--bins', 4];

test('the terminal shows the bars and what lies outside them', async () => {
  const result = await histogram(small, { field: 'pulser', range: [0, 4], bins: 4 });
  assert.deepEqual(drawHistogram(result, { width: 21, height: 2 }).split('\n'), [
    'pulser, channel 0: 9 entries, 8 s live, 1.125 Hz',
    '      4 ┤   ███',
    '        │▄▄▄███   ███',
    '        └┬─────┬────┬',
    '         0     2    4',
    '        not shown: overflow 1, NaN 1',
    '',
  ]);
  assert.equal(daqio(SMALL).stdout, drawHistogram(result));
  assert.equal(daqio([...SMALL, '--format', 'svg', '--log']).stdout, drawHistogramSvg(result, { log: true }));
});

test('pictures hold numbers for any data', async () => {
  for (const values of [[], [NaN], [5], [-3e38, 3e38], [1e-3, 2e-3]]) {
    const result = await histogram(pulserRun(values), { field: 'pulser' });
    for (const log of [true, false]) {
      const pictures = drawHistogram(result, { log }) + drawHistogramSvg(result, { log });
      assert.doesNotMatch(pictures.replaceAll('not shown: NaN', ''), /NaN|Infinity|undefined/);
    }
  }
});

test('CSV has every count', () => {
  assert.deepEqual(daqio([...SMALL, '--csv']).stdout.split('\n'), [
    'streamid,trace_idx,card_address,card_channel,low,high,count,life_time_sec,rate_hz',
    '0,0,0,0,-Infinity,0,0,8,0',
    '0,0,0,0,0,1,1,8,0.125',
    '0,0,0,0,1,2,4,8,0.5',
    '0,0,0,0,2,3,0,8,0',
    '0,0,0,0,3,4,2,8,0.25',
    '0,0,0,0,4,Infinity,1,8,0.125',
    '0,0,0,0,NaN,NaN,1,8,0.125',
    '',
  ]);
});

test('--merge gives the bytes of one process, also from UTF-16', () => {
  const first = scratch('a.json');
  assert.equal(daqio(['hist', a, '-o', first]).status, 0);
  const second = scratch('b.json', Buffer.from(`\ufeff${daqio(['hist', b, '--json']).stdout}`, 'utf16le'));
  assert.equal(daqio(['hist', '--merge', second, first, '--json']).stdout, daqio(['hist', a, b, '--json']).stdout);
  assert.match(daqio(['hist', '--merge', first, first]).stderr, /named twice/);
  assert.match(daqio(['hist', '--merge', first, a]).stderr, /run.fcio: this is not a result of/);
});

test('exit codes', () => {
  const [taken, out] = [scratch('taken.svg', 'mine'), scratch('out.json')];
  assert.match(daqio(['hist', a, '-o', taken]).stderr, /--force/);
  assert.equal(readFileSync(taken, 'utf8'), 'mine');
  assert.equal(daqio(['hist', a, '-o', taken, '--force']).status, 0);
  assert.equal(daqio(['hist', a, '--field', 'energy']).status, 2);
  assert.equal(daqio(['hist', a, scratch('missing'), '-o', out]).status, 1);
  assert.ok(!existsSync(out));
  assert.equal(daqio(['hist', scratch('cut', readFileSync(a).subarray(0, 3000)), '-o', out]).status, 3);
  assert.equal(daqio(['hist', '--merge', out]).status, 3);
});

test('no name of an input can be the output', () => {
  const run = readFileSync(a);
  const input = scratch('input.fcio', run);
  const cases = [[input, '--follow', '--timeout', 50], [`file://${input}`], [dirname(input)], ['-']];
  for (const args of cases) {
    const stdio = [openSync(input), 'pipe', 'pipe'];
    const { stderr } = daqio(['hist', ...args, '-o', input, '--format', 'json', '--force'], { stdio });
    assert.match(stderr, /input/);
    assert.ok(readFileSync(input).equals(run));
  }
});

test('a file that is named twice, or a channel that no event has, gets a warning', () => {
  assert.match(daqio(['hist', a, a.replace(/[^/]*$/, './$&'), '--json']).stderr, /warning: .* twice/);
  assert.match(daqio(['hist', a, '--channels', '0,77', '--json']).stderr, /warning: no events have channel 77/);
});
