import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { test } from 'node:test';
import { estimatePulse, fcio_open, simulate } from 'daqio/fcio';
import { scratch } from '../support/files.mjs';
import { rowsOf, simulated } from '../support/runs.mjs';

test('the seed decides the bytes', () => {
  const [first, again, other] = [1, 1, 2].map((seed) => readFileSync(simulated({ seed })));
  assert.ok(first.equals(again) && !first.equals(other));
});

test('the reader finds the dead time that the simulation put in', () => {
  const path = scratch('run.fcio');
  const truth = simulate(path, { events: 8000, channels: 1, samples: 2, deadFraction: 0.2 });
  const io = fcio_open(path);
  assert.equal([...io.statuses].length, Math.ceil(io.event.fpga_time_sec));
  assert.deepEqual(
    [io.event.dead_time_nsec[0], io.event.run_time_nsec[0]],
    [truth.dead_time_nsec, truth.run_time_nsec],
  );
  assert.ok(Math.abs(io.event.dead_time_sec[0] / io.event.run_time_sec[0] - 0.2) < 0.04);
  assert.ok(Math.abs(8000 / io.event.run_time_sec[0] - 500) < 30);
});

test('germanium has the lines of Th-228, in its energies and in its waveforms', () => {
  const rows = rowsOf(simulated({ events: 6000, samples: 200, sparse: true }), {
    fields: ['fpga_energy', 'wf_amplitude'],
  });
  const near = (keV) => rows.filter(({ fpga_energy }) => Math.abs(fpga_energy / 8 - keV) < 3).length;
  for (const line of [238.6, 583.2, 2614.5])
    assert.ok(near(line) > 100 && near(line) > 5 * near(line + 15), `${line} keV`);
  assert.ok(
    rows.every(({ fpga_energy, wf_amplitude }) => Math.abs(wf_amplitude - fpga_energy) < 40 + fpga_energy / 100),
  );
});

test('germanium pulses decay, and a trapezoid measures them better than their maximum does', async () => {
  const path = simulated({ events: 1500, samples: 1836, sparse: true });
  const { tauByChannel } = await estimatePulse(path);
  [5000, 5200, 5400].forEach((tau, trace) => assert.ok(Math.abs(tauByChannel[trace] / tau - 1) < 0.005));
  const rows = rowsOf(path, { fields: ['fpga_energy', 'wf_amplitude', 'trapEmax'] });
  const error = (field) =>
    Math.sqrt(rows.reduce((sum, row) => sum + (row[field] - row.fpga_energy) ** 2, 0) / rows.length);
  assert.ok(error('trapEmax') < 3 && error('wf_amplitude') > 4 * error('trapEmax'), `${error('trapEmax')}`);
});

test('a failed run keeps the old file, and a run leaves no hidden file', () => {
  const path = scratch('old.fcio.zst', 'old');
  assert.throws(() => simulate(path, { overwrite: false }), { code: 'EEXIST' });
  assert.throws(() => simulate(path, { overwrite: true, compression: 'lz4' }), /compression must be/);
  assert.equal(readFileSync(path, 'utf8'), 'old');
  simulate(path, { events: 3, overwrite: true, sync: true });
  assert.equal(readFileSync(path).readUInt32LE(0), 0xfd2fb528);
  assert.deepEqual(
    readdirSync(dirname(path)).filter((name) => name.includes('old')),
    [basename(path)],
  );
});

test("a photomultiplier's energy is the area of its pulse", () => {
  for (const samples of [128, 12]) {
    const rows = rowsOf(simulated({ kind: 'pmt', channels: 24, samples, sparse: true }), {
      fields: ['fpga_energy', 'fpga_baseline', 'wf_sum'],
    });
    assert.ok(rows.length > 100);
    for (const row of rows) assert.ok(Math.abs(row.wf_sum - samples * row.fpga_baseline - row.fpga_energy) < 90);
  }
});
