import assert from 'node:assert/strict';
import { once } from 'node:events';
import { appendFileSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { scan } from 'daqio';
import { withoutEnergies } from '../histogram/support.mjs';
import * as bytes from '../support/fcio.mjs';
import { daqio, scratch } from '../support/files.mjs';
import { simulated } from '../support/runs.mjs';
import { startViewer, until } from './support.mjs';

// More than two piles of events.
const run = simulated({ events: 1300, channels: 2, samples: 1836 });
const FIELDS = ['trapEmax', 'AoE', 'tp_50', 'trace_idx', 'event_index'];

async function rowsOf(path, options) {
  const { length, columns } = await scan(path, { fields: FIELDS, ...options }).collect();
  return Array.from({ length }, (_, row) => Object.fromEntries(FIELDS.map((field) => [field, columns[field][row]])));
}

const whole = (get, question, events) =>
  until(() =>
    get('spectrum', question).then((reply) => (events ? reply.filled === events : !reply.isGrowing) && reply),
  );

function assertCounts({ field, start, width, counts }, rows) {
  const inBin = (_, bin) => rows.filter((row) => Math.floor(row[field] / width) === start / width + bin).length;
  assert.deepEqual(counts[0], counts[0].map(inBin));
  assert.ok(counts[0].reduce((a, b) => a + b, 0) > 20);
}

test('where fpga_energy is no energy the spectrum is of trapEmax, and fine bins and regions match scan', async (t) => {
  const path = withoutEnergies(run);
  const rows = await rowsOf(path);
  const viewer = await startViewer(t, [run, path, scratch('run.gz', gzipSync(readFileSync(path), { level: 1 }))]);
  assert.equal(
    (await viewer.get('spectrum', { setup: (await viewer.finished()).setups[0].id, of: 'auto' })).field,
    'fpga_energy',
  );
  for (const { get, finished } of [1, 2].map(viewer.source)) {
    const question = { setup: (await finished()).setups[0].id, of: 'auto', channels: '0,1', sum: 1 };
    const spectrum = await whole(get, question);
    assert.deepEqual([spectrum.field, spectrum.filled], ['trapEmax', 1300]);
    assertCounts(spectrum, rows);
    const zoomed = await whole(get, { ...question, from: 1870, to: 1950 });
    assert.ok(zoomed.width < 0.2);
    assertCounts(zoomed, rows);

    const region = { ...question, channels: 1, from: 4000, to: 5000 };
    const wanted = rows
      .filter((row) => row.trace_idx === 1 && row.trapEmax >= 4000 && row.trapEmax < 5000)
      .map((row) => row.event_index);
    const find = async (more) => (await get('find', { ...region, ...more })).index;
    assert.deepEqual(await get('find', region), { index: wanted[0], channel: 1 });
    assert.equal(await find({ n: wanted.at(-2) }), wanted.at(-1));
    assert.equal(await find({ n: wanted.at(-1), direction: 'back' }), wanted.at(-2));
    assert.deepEqual(
      [await find({ n: wanted.at(-1) }), await find({ n: wanted[0], direction: 'back' })],
      [undefined, undefined],
    );

    const { pulse } = await get('event', { n: wanted[0], filters: 1, focus: 1 });
    const row = rows[2 * wanted[0] + 1];
    assert.deepEqual([pulse.channel, pulse.values.trapEmax, pulse.values.tp_50], [1, row.trapEmax, row.tp_50]);
    assert.ok(Math.abs(Math.max(...pulse.trapezoid) - row.trapEmax) < 0.01);
  }
});

test('--field, --pulse and --where hold for one stream of ORCA, a growing file and a pipe', async (t) => {
  const pulse = { tau: 25000, rise: 200, flat: 100, baselineSamples: 400 };
  const rows = await rowsOf(run, { pulse, where: { trapEmax: [2000, Infinity] }, channels: [1] });
  const data = readFileSync(run);
  const other = readFileSync(simulated({ kind: 'pmt', events: 50, samples: 64, streamid: 2 }));
  const growing = scratch('growing.fcio', data.subarray(0, 100_000));
  const flags = [
    '--field',
    'AoE',
    '--pulse',
    scratch('pulse.json', JSON.stringify(pulse)),
    '--where',
    'trapEmax=2000:',
  ];
  const [finished, live] = await Promise.all([
    startViewer(t, [scratch('run.orca', bytes.orca({ 2: other, 1: data })), ...flags]),
    startViewer(t, [growing, '-', '--follow', '--max-rate', 0, ...flags]),
  ]);
  const questionFor = async ({ state }) => {
    const { setups } = await state((now) => now.setups?.some(({ samples, events }) => samples === 1836 && events > 0));
    return { setup: setups.find(({ samples }) => samples === 1836).id, of: 'auto', channels: 1 };
  };
  await until(async () => (await live.get('spectrum', await questionFor(live))).filled > 0);
  appendFileSync(growing, data.subarray(100_000));
  await once(live.child.stdin.end(data), 'finish');
  for (const source of [finished, live.source(0), live.source(1)]) {
    const spectrum = await whole(source.get, await questionFor(source), 1300);
    assert.equal(spectrum.field, 'AoE');
    assertCounts(spectrum, rows);
  }
  assert.match(daqio(['view', run, '--where', 'dead_time_sec=1:']).stderr, /cannot select by dead_time_sec/);
});

test('the trigger mask is not shown for an event of type 11, which has its trace there', async (t) => {
  const event = (type) => bytes.sparseEvent([1], [[0, 0, 0, 0, 0, 0]], { type });
  const { get } = await startViewer(t, [scratch('run.fcio', bytes.stream(bytes.config(), event(1), event(11)))]);
  const hasMask = async (n) => 'Trigger mask' in Object.fromEntries((await get('event', { n })).header);
  assert.deepEqual([await hasMask(0), await hasMask(1)], [true, false]);
});
