import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { fcio_open, simulate } from 'daqio/fcio';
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
  assert.ok(rows.every(({ fpga_energy, wf_amplitude }) => Math.abs(wf_amplitude - fpga_energy) < 40));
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
