// LH5 against legend-daq2lh5 and read back by LEGEND's own tools, and the pulse fields against dspeed.
// docs/raw-tier.md explains each difference that is left out here.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import { convert, scan, simulate } from 'daqio';
import fc from 'fast-check';
import { BOTH_CODECS, runOfRows, waveformSets } from '../support/codecs.mjs';
import { config, event, eventHeader, sparseEvent, stream } from '../support/fcio.mjs';
import { root, scratch } from '../support/files.mjs';
import { askPython } from '../support/production.mjs';
import { hardRun } from '../support/pulses.mjs';
import { simulated } from '../support/runs.mjs';

const data = (...parts) => join(root, '../shared/data', ...parts);
const filesIn = (folder, pattern) =>
  readdirSync(data(folder))
    .filter((name) => pattern.test(name))
    .map((name) => data(folder, name));
const sources = [...filesIn('fcio', /\.fcio$/), ...filesIn('orca', /\.orca$/), data('raw-tier/synthetic-2023.orca')];
const named = (part) => sources.find((path) => path.endsWith('.orca') && path.includes(part));

async function converted(source, options) {
  const path = scratch('raw.lh5');
  await convert(source, path, { onDamage() {}, onWarning() {}, ...options });
  return path;
}

/** Starts of runs, short arrays and trigger traces, which the recorded files lack. */
function unusualRun() {
  const rows = [1, 2, 3].map((n) => [100, 200 + n, n, n, n, n]);
  const at = (pps, dead = [0, 0, 0, 0, 9]) => ({ pps, dead, timeoffset: [5, 6, 7, 8, 9, 1, 500] });
  const start = config({ triggers: 1, blprecision: 16 });
  const past = [event(rows, at(60, [50, 0, 51, 0, 9])), event(rows, at(61, [70, 0, 71, 0, 9]))];
  const short = [
    sparseEvent([2, 0], rows.slice(1), at(3)),
    eventHeader([], [], at(4)),
    eventHeader([1], [[40, 4]], at(5)),
  ];
  return scratch(
    'unusual.fcio',
    stream(start, ...short, start, ...past, start, event(rows, at(2, [0, 0, 1, 7, 9, 1, 1]))),
  );
}

/** Uses every step, and several of dspeed's spellings. */
function ownSpec(decoder, keys) {
  const sums = 'sums(shape=len(waveform)/4, period=waveform.period*4, offset=waveform.offset)';
  const processors = {
    'rate, sums': { function: 'dspeed.processors.presum', args: ['waveform', 0, 'rate', sums] },
    'summed means': {
      function: 'dspeed.processors.presum(waveform, 1, summed, means(shape=len(waveform)//5))',
      unit: 'ADC',
    },
    'low,high': 'dspeed.processors.saturation(waveform, 16, low, high)',
  };
  const proc_spec = {
    window: ['waveform', 100, -100, 'middle'],
    dsp_config: { outputs: ['rate', 'sums', 'means', 'low', 'high'], processors },
    dtype_conv: { 'sums/values': 'uint32', rate: 'uint16', timestamp: 'float32' },
    drop: ['packet_id'],
    compression: { 'waveform/values': 'RadwareSigcompress(codec_shift=-32768)', 'sums/values': 'ULEB128ZigZagDiff()' },
    hdf5_settings: { 'middle/values': { compression: 'lzf' }, baseline: { compression: 'gzip', compression_opts: 9 } },
  };
  return {
    [decoder]: {
      'g{key:0>8d}': { key_list: [keys], out_stream: '{filekey}:{name}', out_name: 'raw', proc_spec },
      rest: { key_list: ['1*'], out_stream: '{filekey}:others' },
    },
    '*': { '{name}': { key_list: ['*'], out_stream: '{filekey}:extra' } },
  };
}

// For plain FCIO it writes a row of FCConfig for each trace, and leaves all but the first unwritten. It never writes
// n_link_errors, and loses a Status that comes last.
const FCIO_FAULTS = '(extra/)?(FCConfig/|FCStatus/(n_link_errors|fpga_time_nsec))';
const WIDE_ENERGY = 'FCEvent/daqenergy';
const LEFT_OUT = {
  'fsp.fcio': ['FCStatus'],
  'ge-per-card.fcio': ['FCStatus'],
  'pmt-12bit.fcio': [WIDE_ENERGY, 'FCStatus'],
  'pmt-short-sum.fcio': [WIDE_ENERGY],
  'two-runs.fcio': [WIDE_ENERGY, 'FCEventHeader', 'FCEvent_1', 'FCStatus'],
  'synthetic-2023.orca': [
    'ORFlashCamListenerConfig/board_(rev|uid)/flattened_data',
    'ORFlashCamWaveform_1/waveform/dt',
  ],
};

const tasks = [];
const ask = (...task) => tasks.push(task) - 1;
const comparisons = [];
async function compare(label, source, outSpec, leftOut = []) {
  const path = await converted(source, { outSpec });
  comparisons.push([label, ask('compare', source, path, outSpec ?? null, [FCIO_FAULTS, ...leftOut].join('|'))]);
  return path;
}

// It fails at the second Config of the one, and makes a record of the other's truncated end.
for (const source of [...sources.filter((path) => !/unknown-records|pmt-cut/.test(path)), unusualRun()]) {
  await compare(`the default layout of ${basename(source)}`, source, undefined, LEFT_OUT[basename(source)]);
}
const production = await compare('production.json on p14', named('p14'), data('raw-tier/production.json'));
await compare('a spec on p13', named('p13'), ownSpec('ORFCIOEventDecoder', [1052802, 1052805]));
await compare(
  'a spec on the file of 2022',
  named('20220519'),
  ownSpec('ORFlashCamADCWaveformDecoder', [1028801, 1028803]),
);
const small = simulated({ events: 300, channels: 4, samples: 1836 });
const [rawid] = (await scan(small, { fields: ['rawid'] }).collect()).columns.rawid;
await compare('a spec on a simulated run', small, ownSpec('FCEventDecoder', [Number(rawid), Number(rawid) + 1]), [
  'extra/FCStatus',
]);
await compare('12-bit energies with a spec', data('fcio/pmt-12bit.fcio'), {
  FCEventDecoder: { all: { key_list: ['*'], out_stream: '{filekey}' } },
});
const mixed = ask('mix', production, 'ch1105600/raw');

const encodings = [];
for (const rows of fc.sample(waveformSets, { seed: 20261224, numRuns: 40 })) {
  encodings.push([
    rows,
    ask('decode', await converted(runOfRows(rows), { outSpec: BOTH_CODECS }), ['raw/waveform', 'raw/same']),
  ]);
}

for (const source of sources) ask('read', await converted(source), null);
const many = scratch('many.fcio');
simulate(many, { channels: 2, samples: 4096, events: 2200 });
const readings = [];
for (const compression of ['none', 'gzip', 'zstd']) {
  readings.push([compression, ask('read', await converted(many, { compression }), 'FCEvent')]);
}

const lengths = {
  baselineSamples: 700,
  rise: 375,
  flat: 125,
  pickoff: 470,
  tailStart: 1200,
  chargeStart: 850,
  chargeEnd: 1200,
};
const pulseRuns = [
  { baseline: 'fpga', tau: 5000, ...lengths },
  { baseline: 'mean', tau: 4000, tauByChannel: { 1: 6000.5 }, ...lengths },
].map((pulse, seed) => [
  hardRun({ events: 500, seed: seed + 1 }),
  scratch('pulse.json', JSON.stringify(pulse)),
  scratch('dspeed.csv.gz'),
]);
for (const run of pulseRuns) ask('pulses', ...run);

const answers = askPython('legend_peer.py', tasks);

for (const [label, task] of comparisons) {
  test(`${label} equals legend-daq2lh5's`, () => {
    assert.ok(answers[task].isEqual, answers[task].report);
    assert.deepEqual(answers[task].extra, []);
  });
}

test("lh5.read, LH5Iterator and dspeed take our file together with legend-daq2lh5's", async () => {
  const where = { rawid: [1105600, 1105600] };
  const { columns } = await scan(named('p14'), { fields: ['fpga_baseline', 'wf_max'], where }).collect();
  const sums = Array.from(columns.fpga_baseline, (baseline) => baseline + 8);
  assert.ok(sums.length > 0);
  assert.deepEqual(answers[mixed], { read: 2 * sums.length, iterated: 2 * sums.length, processed: [...sums, ...sums] });
});

test("LEGEND's reader decodes what random waveforms encode to", () => {
  for (const [rows, task] of encodings) assert.deepEqual(answers[task], [rows, rows]);
});

test('dspeed agrees on runs with pile-up, saturation and flat traces', () => {
  for (const run of pulseRuns) {
    const check = [join(root, '../shared/checks/pulse.mjs'), ...run];
    const { status, stdout, stderr } = spawnSync(process.execPath, check, { cwd: root, encoding: 'utf8' });
    assert.equal(status, 0, stdout + stderr);
    assert.match(stdout, /of 1000 rows equal/);
  }
});

for (const [compression, task] of readings) {
  test(`LEGEND's reader reads many chunks, and its writer appends to them: ${compression}`, () => {
    const batches = [...scan(many, { fields: ['wf_sum', 'fpga_energy'] })];
    const column = (field) => batches.flatMap(({ columns }) => [...columns[field]]);
    const [sums, energies] = [column('wf_sum'), column('fpga_energy')];
    assert.deepEqual(answers[task], {
      sums: [...sums, ...sums],
      energies: [...energies, ...energies],
      picked: [sums.at(-1), sums[0]],
    });
  });
}
