// The pulse fields against R and against dspeed, on the recorded Th-228 run repeated. Needs ../shared.
// dspeed is timed on one core, on waveforms that are in memory already. Ours are read from the file.
import assert from 'node:assert/strict';
import { readFileSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { PULSE_FIELDS, scan } from 'daqio';
import { bareRead, paired, report } from './measure.mjs';
import { peer, repeated, shared } from './recorded.mjs';
import { daqioPeak } from './runs.mjs';

const [recorded, parameters] = [shared('data/fcio/th228.fcio'), shared('data/pulse/th228.json')];
const pulse = JSON.parse(readFileSync(parameters, 'utf8'));
const { path, copies } = await repeated(recorded, 500e6);
const megabytes = statSync(path).size / 1e6;
const jobs = [
  ['trapEmax', ['trapEmax'], 0.5],
  ['all 14 fields', PULSE_FIELDS.filter((field) => field !== 'AoE'), 0.15],
];
const theirs = peer('dspeed', recorded, parameters, shared('checks'), JSON.stringify(jobs.map(([, fields]) => fields)));

for (const [i, [label, fields, atLeast]] of jobs.entries()) {
  const work = async (threads) => {
    let sum = 0;
    for await (const { columns } of scan(path, { fields, pulse, threads })) {
      for (let row = 0; row < columns.trapEmax.length; row++) sum += columns.trapEmax[row];
    }
    assert.ok(Math.abs(sum / copies / theirs[i].energies - 1) < 1e-4);
  };
  const [all, one] = [
    await paired(
      () => bareRead(path),
      () => work(),
    ),
    await paired(
      () => {},
      () => work(1),
      3,
    ),
  ];
  const note = (seconds) => `${(megabytes / seconds).toFixed(0)} against ${theirs[i].speed.toFixed(0)} MB/s`;
  report(label, all.ratio, 'R', { atLeast });
  report(`${label}, one core, to dspeed`, megabytes / one.seconds / theirs[i].speed, 'x', { note: note(one.seconds) });
  const factor = megabytes / all.seconds / theirs[i].speed;
  report(`${label}, ${availableParallelism()} cores, to dspeed`, factor, 'x', { atLeast: 40, note: note(all.seconds) });
}
report('memory of hist --field AoE', daqioPeak('hist', path, '--field', 'AoE', '-fo', `${path}.json`), 'MB', {
  atMost: 150,
});
