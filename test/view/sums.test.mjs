import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { formatNumberList, parseNumberList } from '../../dist/common/format.js';
import { Spectra } from '../../dist/view/fcio/spectra.js';
import { outlineOf } from '../../dist/draw/chart.js';
import { Shelf } from '../../dist/view/shelf.js';
import { check } from '../support/runs.mjs';

test('spectra of any ranges share their bins, and each energy is counted in its own', () => {
  const energies = fc
    .nat(30)
    .chain((power) => fc.array(fc.integer({ min: -(2 ** power), max: 2 ** power }).map((n) => n / 4)));
  check(
    fc.property(fc.tuple(energies, energies), (channels) => {
      const spectra = new Spectra('trapEmax', { channels: 2, adcbits: 16 });
      channels.forEach((list, channel) => list.forEach((energy) => spectra.fill([energy], [channel])));
      const { start, width, counts } = spectra.report([0, 1]);
      channels.forEach((list, channel) => {
        const expected = counts[channel].map(() => 0);
        for (const energy of list) expected[Math.floor((energy - start) / width)]++;
        assert.deepEqual(counts[channel], expected);
      });
      const sum = counts[0].map((count, bin) => count + counts[1][bin]);
      assert.deepEqual(spectra.report([0, 1], { isSum: true }).counts, [sum]);
    }),
  );
});

test('a list of channels survives the address', () => {
  const lists = fc.uniqueArray(fc.nat(12), { minLength: 1 });
  check(
    fc.property(lists, (list) => assert.deepEqual(parseNumberList(formatNumberList(list)), list)),
    200,
  );
  assert.equal(formatNumberList([0, 3, 8, 9, 10, 11]), '0,3,8-11');
});

test('an outline keeps the extremes of a curve, in order', () => {
  check(
    fc.property(
      fc.array(fc.integer(), { minLength: 1, size: 'large' }),
      fc.integer({ min: 1, max: 9 }),
      (values, columns) => {
        const positions = outlineOf(values, columns);
        const kept = positions.map((at) => values[at]);
        assert.ok(positions.length <= 2 * columns + 2 && positions.every((at, i) => i === 0 || at > positions[i - 1]));
        assert.deepEqual([Math.min(...kept), Math.max(...kept)], [Math.min(...values), Math.max(...values)]);
      },
    ),
  );
});

test('a shelf drops its oldest items, but keeps one of any size', () => {
  const shelf = new Shelf();
  const indices = () => shelf.items().map(({ index }) => index);
  for (const index of [0, 1, 0, 2]) shelf.put({ index, size: 30e6 });
  assert.deepEqual(indices(), [0, 2]);
  shelf.put({ index: 3, size: 1e9 });
  assert.deepEqual(indices(), [3]);
});
