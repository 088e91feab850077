import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fcio_open, PULSE_FIELDS, pulseCurves, scan } from 'daqio/fcio';
import fc from 'fast-check';
import { native } from '../../dist/native/index.js';
import * as make from '../support/fcio.mjs';
import { assertPulse, hardRun, plainPulse } from '../support/pulses.mjs';
import { check, rowsOf } from '../support/runs.mjs';

const fields = [...PULSE_FIELDS, 'waveform', 'fpga_baseline'];
const lengths = { baselineSamples: 250, rise: 150, flat: 61, pickoff: 199, tailStart: 500, chargeStart: 300 };
const parameters = { ...lengths, chargeEnd: 611, tau: 5100.5 };
const run = hardRun({ events: 24, samples: 803 });

/** The rows, which every kernel must give to the bit. */
function rowsOfAllKernels(source, options) {
  const results = native.kernels.map((kernel) => {
    process.env.DAQIO_KERNEL = kernel;
    try {
      return rowsOf(source, options);
    } finally {
      delete process.env.DAQIO_KERNEL;
    }
  });
  results.forEach((rows, i) => assert.deepEqual(rows, results.at(-1), native.kernels[i]));
  return results[0];
}

const streamOf = (rows, config) =>
  make.stream(make.config({ adcs: rows.length, samples: rows[0].length - 2, ...config }), make.event(rows));

for (const change of [{}, { baseline: 'mean' }, { tau: null }]) {
  test(`pile-up, saturation and flat traces follow the definition, with ${JSON.stringify(change)}`, () => {
    const pulse = { ...parameters, ...change };
    const rows = rowsOfAllKernels(run, { fields, pulse });
    assert.equal(rows.length, 48);
    assert.ok(rows.filter((row) => row.tp_10 > 0 && row.A_max > 0).length > 10);
    assert.ok(rows.some((row) => Number.isNaN(row.tp_0)));
    rows.forEach((row, i) => assertPulse(row, plainPulse(row.waveform, row.fpga_baseline, pulse).values, `row ${i}`));
  });
}

test('any samples and any lengths that fit follow the definition', () => {
  const between = (min, max) => fc.noBias(fc.integer({ min, max }));
  const cases = fc.oneof(between(4, 70), between(300, 700)).chain((n) =>
    fc.tuple(between(1, n >> 1), between(0, n - 1)).chain(([rise, chargeStart]) =>
      fc.tuple(
        fc.array(between(0, 65535), { minLength: n + 2, maxLength: n + 2 }),
        fc.record({
          baseline: fc.constantFrom('fpga', 'mean'),
          baselineSamples: between(2, n),
          tau: fc.constantFrom(null, 300, 27900.2),
          rise: fc.constant(rise),
          flat: between(0, n - 2 * rise),
          pickoff: between(0, n + 5),
          tailStart: between(0, n - 2),
          chargeStart: fc.constant(chargeStart),
          chargeEnd: between(chargeStart + 1, n),
        }),
        fc.constantFrom(1, 16),
      ),
    ),
  );
  const property = fc.property(cases, ([words, pulse, blprecision]) => {
    const [row] = rowsOfAllKernels(streamOf([words], { blprecision }), { fields, pulse });
    assertPulse(row, plainPulse(row.waveform, row.fpga_baseline, pulse).values, 'the row');
  });
  check(property, 150);
});

test('the largest current is found at both ends of its window too', () => {
  const pulse = { ...parameters, tau: null };
  const rows = [0, 1, 2, 3, 5, 290, 293, 296, 297, 298, 299, 300].map((spike) => {
    const at = (i) => 1000 + ((i * i) % 7) + (i < 300 ? 0 : 60 * Math.min(i - 299, 100)) + (i > 300 + spike ? 900 : 0);
    return [1003, 0, ...Array.from({ length: 803 }, (_, i) => at(i))];
  });
  for (const row of rowsOfAllKernels(streamOf(rows), { fields, pulse })) {
    assertPulse(row, plainPulse(row.waveform, row.fpga_baseline, pulse).values, 'a row');
    assert.ok(row.A_max >= 60);
  }
});

test('the longest waveforms overflow nothing, at either end of the range', () => {
  const n = 32768;
  const step = (baseline, before, after) => [baseline, 0, ...Array(9).fill(before), ...Array(n - 9).fill(after)];
  const pulse = { ...parameters, baselineSamples: n, rise: n / 2 - 8, flat: 16, chargeStart: 0, chargeEnd: n };
  const source = streamOf([step(0, 0, 65535), step(65535, 65535, 0)]);
  const [up, down] = rowsOfAllKernels(source, { fields: PULSE_FIELDS, pulse: { ...pulse, tau: null } });
  assert.deepEqual([up.trapEmax, up.charge, up.pz_std], [65535, 65535 * (n - 9), 0]);
  assert.deepEqual([down.trapEmax, down.charge, down.bl_slope], [0, -up.charge, -up.bl_slope]);
  assert.ok(Math.abs(up.bl_slope / ((6 * 65535 * 9 * (n - 9)) / (n * (n * n - 1))) - 1) < 1e-12);
  assert.equal(rowsOfAllKernels(source, { fields: PULSE_FIELDS, pulse }).length, 2);
});

test('a value depends neither on the threads nor on the other fields', () => {
  const all = rowsOf(run, { fields: PULSE_FIELDS, pulse: parameters, threads: 1 });
  assert.deepEqual(rowsOf(run, { fields: PULSE_FIELDS, pulse: parameters, threads: 3, chunkBytes: 5000 }), all);
  for (const field of PULSE_FIELDS) {
    const alone = rowsOf(run, { fields: [field], pulse: parameters });
    assert.deepEqual(
      alone,
      all.map((row) => ({ [field]: row[field] })),
    );
  }
});

test('times count the periods of the Config', () => {
  const row = [1000, 0, ...Array.from({ length: 803 }, (_, i) => 1000 + (i % 3) + (i < 300 ? 0 : 900))];
  for (const adcbits of [12, 16]) {
    const [{ columns, config }] = scan(streamOf([row], { adcbits }), { fields: ['tp_0'], pulse: parameters });
    assert.equal(columns.tp_0[0], 300 * config.sampling_period_ns);
  }
  assert.throws(
    () => rowsOf(streamOf([row], { adcbits: 14 }), { fields: ['tp_0'], pulse: parameters }),
    /adcbits is 14/,
  );
});

test('pulseCurves gives the curves, and the values that scan gives', () => {
  const rows = rowsOf(run, { fields: PULSE_FIELDS, pulse: parameters, channels: [1] });
  assert.equal(rows.length, 24);
  const io = fcio_open(run);
  for (const event of io.events) {
    const [samples, fpga_baseline] = [event.trace.row(1), event.fpga_baseline[1]];
    const curves = pulseCurves(samples, { config: io.config, trace_idx: 1, fpga_baseline }, parameters);
    assert.deepEqual(curves.values, rows[io.event_index]);
    const expected = plainPulse([...samples], fpga_baseline, parameters);
    for (const name of ['pole_zero', 'trapezoid']) {
      assert.ok(
        expected[name].every((value, i) => Math.abs(curves[name][i] - value) < 1e-5),
        name,
      );
    }
  }
  const trace = { config: fcio_open(run).config, trace_idx: 0, fpga_baseline: 0 };
  assert.throws(() => pulseCurves(new Uint16Array(50), trace, parameters), /50 samples: baselineSamples is 250/);
  assert.throws(() => pulseCurves([1, 2], trace, parameters), /samples must be a Uint16Array/);
  assert.ok(pulseCurves(new Uint16Array(50), trace, {}).trapezoid.every(Number.isNaN));
});
