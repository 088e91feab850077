// LH5 against legend-daq2lh5, and read back by LEGEND's own reader. docs/convert.md explains each known difference.
import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import { convert, scan, simulate } from 'daqio';
import { config, event, eventHeader, sparseEvent, stream } from '../support/fcio.mjs';
import { root, scratch } from '../support/files.mjs';
import { askPython } from '../support/production.mjs';

const data = join(root, '../shared/data');
const filesIn = (folder, pattern) =>
  readdirSync(join(data, folder))
    .filter((name) => pattern.test(name))
    .map((name) => join(data, folder, name));
const sources = [...filesIn('fcio', /\.fcio$/), ...filesIn('orca', /^l200.*\.orca$/)];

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

// It never writes these, and stores whatever the memory held: for FCConfig, a row for each trace.
const UNWRITTEN = /^(FCConfig\/\S+|FCStatus\/n_link_errors) (values|longer|shorter)$/;
const WIDE_ENERGY = ['FCEvent/daqenergy type', 'FCEvent/daqenergy wrapped'];
const SHORT_SUM = ['FCEvent/daqenergy type', 'FCEvent/daqenergy values'];
const EXPECTED = {
  'L200-comm-20211130-phy-spms.fcio': ['FCStatus/fpga_time_nsec type'],
  'fsp.fcio': ['FCStatus extra'],
  'ge-per-card.fcio': ['FCStatus extra'],
  'pmt-12bit.fcio': [...WIDE_ENERGY, 'FCStatus extra'],
  'pmt-cut.fcio': [...WIDE_ENERGY, 'FCStatus extra'],
  'pmt-short-sum.fcio': SHORT_SUM,
  'two-runs.fcio': [...SHORT_SUM, 'FCEventHeader extra', 'FCEvent_1 extra', 'FCStatus extra'],
};

// It fails at the second Config of this one.
const compared = [...sources.filter((path) => !path.endsWith('unknown-records.fcio')), unusualRun()];
const calibration = sources.find((path) => /cal.*orca$/.test(path));
const many = scratch('many.fcio');
simulate(many, { channels: 2, samples: 4096, events: 2200 });

const tasks = [];
const ask = (...task) => tasks.push(task) - 1;
const comparisons = [];
for (const source of compared) comparisons.push([basename(source), ask('compare', source, await converted(source))]);
const byChannel = ask('compare', calibration, await converted(calibration, { byChannel: true }), true);
for (const source of sources) ask('read', await converted(source), null);
const readings = [];
for (const compression of ['none', 'gzip', 'zstd']) {
  readings.push([compression, ask('read', await converted(many, { compression }), 'FCEvent')]);
}
const answers = askPython('legend_peer.py', tasks);

for (const [name, task] of comparisons) {
  test(`${name} equals legend-daq2lh5's`, () => {
    // It makes a record of the cut one.
    const isCut = (line) => name === 'pmt-cut.fcio' && /^FCEvent\/.* shorter$/.test(line);
    assert.deepEqual(
      answers[task].filter((line) => !UNWRITTEN.test(line) && !isCut(line)),
      EXPECTED[name] ?? [],
    );
  });
}

test('the tables of the channels equal its own', () => {
  // It was asked for the events alone.
  assert.deepEqual(
    answers[byChannel].filter((line) => !/^(OR|Orca)\w+ extra$|^\/ datatype$/.test(line)),
    [],
  );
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
