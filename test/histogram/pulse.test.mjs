import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { estimatePulse, Histogram, histogram, scan } from 'daqio';
import { daqio, scratch } from '../support/files.mjs';
import { simulated, withoutEnergies } from './support.mjs';

const [a, b] = [1, 2].map((seed) => simulated({ events: 300, channels: 2, samples: 1836, seed }).path);
const reopened = (result) => Histogram.fromJSON(JSON.parse(JSON.stringify(result)));

test('a pulse field under a selection has the rows of scan, and the live time of the whole run', async () => {
  const options = { where: { trapEmax: [2000, Infinity], file: [1, 1] } };
  const result = await histogram([a, b], { field: 'AoE', ...options });
  const { columns } = await scan([a, b], { fields: ['AoE', 'trace_idx'], ...options }).collect();
  const { edges } = result;
  for (const { trace_idx, counts, entries } of result.channels) {
    const values = columns.AoE.filter((_, row) => columns.trace_idx[row] === trace_idx);
    assert.ok(entries > 10 && entries < 300);
    assert.deepEqual(
      counts,
      counts.map((_, bin) => values.filter((one) => one >= edges[bin] && one < edges[bin + 1]).length),
    );
  }
  const all = await histogram([a, b], { field: 'wf_max' });
  assert.equal(result.channels[0].life_time_nsec, all.channels[0].life_time_nsec);
  assert.deepEqual(reopened(result), result);
});

test('only histograms with the same pulse parameters and selection merge', async () => {
  const pulse = await estimatePulse(a);
  const count = async (path, options) => reopened(await histogram(path, { field: 'trapEmax', ...options }));
  const first = await count(a, { pulse });
  assert.deepEqual(Histogram.merge([first, await count(b, { pulse })]), await count([a, b], { pulse }));
  // The estimate for trapEmax alone lacks only parameters that have no effect on it.
  assert.equal(Histogram.merge([first, await count(a, {})]).channels[0].entries, 600);
  const unlike = [
    [{}, /differ in .*tau.*--pulse/],
    [{ pulse: { ...pulse, rise: 100 } }, /differ in rise/],
    [{ pulse, where: { bl_std: [-Infinity, 20] } }, /where bl_std=:20/],
  ];
  for (const [options, message] of unlike) {
    const other = await count(b, options);
    assert.throws(() => Histogram.merge([first, other]), message);
  }
  const where = { unix_time_utc_nsec: [2n ** 60n + 1n, Infinity] };
  assert.deepEqual((await count(a, { pulse, where })).where, where);
});

test('the command takes --pulse and --where, from a file or a pipe', async () => {
  const file = scratch('pulse.yaml', '\ufeff# by eye\r\ntau: 400us\r\nrise: 4us\r\nflat: 100\r\n');
  const flags = ['--field', 'trapEmax', '--pulse', file, '--where', 'trapEmax=1000:', '--json'];
  const saved = JSON.parse(daqio(['hist', a, ...flags]).stdout);
  assert.deepEqual(
    [saved.format, saved.pulse.rise, saved.where],
    ['daqio-histogram-2', 250, { trapEmax: [1000, null] }],
  );
  const piped = daqio(['hist', '-', '--field', 'trapEmax', '--json'], { input: readFileSync(a) });
  assert.deepEqual(Histogram.fromJSON(JSON.parse(piped.stdout)), await histogram(a, { field: 'trapEmax' }));
});

test('a file of the first format opens whole, and merges with a new one', async () => {
  const channel = { streamid: 1, trace_idx: 0, card_address: 4352, card_channel: 0, underflow: 1, overflow: 2, nan: 0 };
  const times = { run_time_nsec: '3000000000', dead_time_nsec: '1000000000', life_time_nsec: '2000000000' };
  const stored = {
    format: 'daqio-histogram-1',
    field: 'wf_amplitude',
    baseline_samples: 20,
    lost_bytes: 0,
    binning: { kind: 'fixed', bins: 4, low: 0, high: 8 },
    channels: [{ ...channel, entries: 10, life_time_sec: 2, rate_hz: 5, ...times, first_bin: 1, counts: [3, 4] }],
  };
  const old = Histogram.fromJSON(stored);
  assert.deepEqual(old.toJSON(), stored);
  const fresh = await histogram(a, { field: 'wf_amplitude', baselineSamples: 20, range: [0, 8], bins: 4 });
  assert.equal(
    Histogram.merge([old, fresh]).channels.reduce((sum, { entries }) => sum + entries, 0),
    610,
  );
});

test('hist says where fpga_energy is no energy, and only there', () => {
  const path = withoutEnergies(a);
  const advice = /fpga_energy .* no energy.*--field trapEmax/;
  const { status, stderr } = daqio(['hist', a, path]);
  assert.deepEqual([status, stderr.match(/no-energy\.fcio/g).length], [0, 1]);
  assert.match(stderr, advice);
  assert.match(daqio(['hist', '-'], { input: readFileSync(path) }).stderr, advice);
  const pmt = simulated({ kind: 'pmt', events: 300, samples: 128 }).path;
  assert.equal(daqio(['hist', a, pmt]).stderr + daqio(['hist', path, '--field', 'trapEmax']).stderr, '');
});
