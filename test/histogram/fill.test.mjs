import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { drawHistogram, drawHistogramSvg, Histogram, histogram, scan } from 'daqio';
import fc from 'fast-check';
import { daqio, scratch } from '../support/files.mjs';
import { check } from '../support/runs.mjs';
import { simulated } from './support.mjs';

const countsOf = ({ edges, channels }) => [
  [...edges],
  channels.map(({ trace_idx, card_address, counts, underflow, overflow, nan, entries }) => {
    return [trace_idx, card_address, [...counts], underflow, overflow, nan, entries];
  }),
];

test("a scan's values land in the bins that the native histogram gives them", async () => {
  const { path } = simulated({ events: 300 });
  for (const options of [{}, { bins: 7 }, { range: [100, 9000.5], bins: 33 }]) {
    const own = new Histogram({ ...options, integers: true });
    for (const { columns } of scan(path, { fields: ['wf_amplitude', 'trace_idx', 'card_address', 'card_channel'] })) {
      own.fill(columns.wf_amplitude, columns);
    }
    assert.ok(own.channels.length > 1);
    assert.deepEqual(countsOf(own), countsOf(await histogram(path, { field: 'wf_amplitude', ...options })));
  }
});

test('any values are counted once, in the bin that holds them, however they are split, saved and merged', () => {
  const lists = fc.array(
    fc.array(fc.oneof(fc.double({ min: -1e300, max: 1e300 }), fc.integer(), fc.constant(Infinity))),
    { minLength: 1 },
  );
  check(
    fc.property(lists, fc.constantFrom({ bins: 16 }, { range: [-1e9, 0.3], bins: 7 }), (parts, options) => {
      const values = parts.flat();
      const whole = new Histogram(options).fill(values);
      const oneByOne = values.reduce((filled, value) => filled.fill(value), new Histogram(options));
      const saved = parts.map((part) => JSON.parse(JSON.stringify(new Histogram(options).fill(part))));
      assert.deepEqual(countsOf(oneByOne), countsOf(whole));
      assert.deepEqual(countsOf(Histogram.merge(saved.map(Histogram.fromJSON))), countsOf(whole));
      const { edges, channels } = whole;
      const inBin = (_, bin) => values.filter((value) => value >= edges[bin] && value < edges[bin + 1]).length;
      assert.equal(channels[0]?.entries ?? 0, values.length);
      for (const { counts } of channels) assert.deepEqual(counts, counts.map(inBin));
    }),
  );
});

test('a filled histogram is drawn, and the command merges it', () => {
  const filled = new Histogram({ field: 'keV <b>', range: [0, 4], bins: 4 }).fill([1, 1, 3, 9], [2, 2, 2, 5]);
  assert.match(drawHistogram(filled), /^keV <b>, channel 2: 3 entries\n[^]*channel 5: 1 entry\n[^]*overflow 1/);
  assert.match(drawHistogramSvg(filled), /keV &#60;b&#62;/);
  const folder = scratch('a.json', JSON.stringify(filled)).replace(/a\.json$/, '');
  writeFileSync(`${folder}b.json`, JSON.stringify(filled));
  assert.match(daqio(['hist', '--merge', `${folder}a.json`, `${folder}b.json`, '--csv']).stdout, /\n0,2,0,0,1,2,4,/);
});

test('what would give wrong counts or rates is refused, and changes nothing', async () => {
  const own = new Histogram({ field: 'wf_max' }).fill(1);
  assert.throws(() => own.fill([1, '2']), /values\[1\]/);
  assert.throws(() => own.fill([1, 2], [0]), /as long as the 2 values/);
  assert.throws(() => own.fill([1, 2], [0, 0.5]), /trace_idx\[1\]/);
  assert.equal(own.channels[0].entries, 1);
  const counted = await histogram(simulated({ events: 5 }).path, { field: 'wf_max' });
  assert.throws(() => counted.fill(1), /new Histogram/);
  assert.throws(() => Histogram.merge([own, counted]), /filled with values/);
  assert.throws(() => Histogram.merge([own, new Histogram({ field: 'other' })]), /cannot be merged/);
});
