// Run time, dead time and rate have one rule. The same hard inputs go to info, hist and the viewer.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { copy, simulate } from 'daqio';
import * as bytes from '../support/fcio.mjs';
import { daqio, scratch } from '../support/files.mjs';
import { startViewer } from './support.mjs';

const ROW = [0, 0, 0, 0, 0, 0];
const at = (number, pps, more = {}, trace = 0) => bytes.sparseEvent([trace], [ROW], { number, pps, ...more });
const fileOf = (name, ...records) => scratch(name, bytes.stream(...records));

function assertNear(actual, expected, what, tolerance = 1e-9) {
  assert.ok(Math.abs(actual - expected) <= tolerance * Math.abs(expected), `${what}: ${actual} is not ${expected}`);
}

/** Each input with what is known of it without any of the three: its run time, or roughly its dead share. */
async function hardInputs() {
  const [whole, part] = [scratch('whole.fcio'), scratch('part.fcio')];
  const truth = simulate(whole, { events: 20000, channels: 1, samples: 8, deadFraction: 0.2 });
  await copy(whole, part, { events: [18000, 20000] });
  const run = readFileSync(whole);
  const card = (trace, number, pps, window = [0, 0, 0, 0]) =>
    at(number, pps, { type: 11, dead: [...window, 249999999, trace, 1] }, trace);
  const [two, three] = [bytes.config({ adcs: 2 }), bytes.config({ adcs: 3 })];
  const share = Number(truth.dead_time_nsec) / Number(truth.run_time_nsec);
  return [
    [whole, { seconds: Number(truth.run_time_nsec) / 1e9, share }],
    [part, { share }],
    [scratch('damaged.fcio', Buffer.from(run).fill(0xee, run.length >> 2, 3 * (run.length >> 2))), { share }],
    [scratch('joined.fcio', Buffer.concat([run, readFileSync(part)])), { share }],
    [fileOf('reset.fcio', two, at(0, 100), at(1, 105), at(0, 1), at(1, 3)), { seconds: 7 }],
    [
      fileOf('configs.fcio', two, at(5, 100), at(6, 101), three, at(5, 1), at(6, 4)),
      { seconds: 4, hasMixedChannels: true },
    ],
    [
      fileOf('cards.fcio', two, card(0, 0, 1), card(1, 0, 1), card(0, 1, 11, [2, 0, 6, 0]), card(1, 1, 11)),
      { seconds: 10, share: 0.2 },
    ],
  ];
}

test('info, hist and the viewer agree on run time, dead time and rate', async (t) => {
  const inputs = await hardInputs();
  const paths = inputs.map(([path]) => path);
  const viewer = await startViewer(t, [...paths, '--recover']);
  const infos = daqio(['info', ...paths, '--json', '--recover'])
    .stdout.trim()
    .split('\n')
    .map(JSON.parse);
  for (const [i, [path, known]] of inputs.entries()) {
    const info = infos[i];
    if (known.seconds) assertNear(info.run_time_sec, known.seconds, `the run time of ${path}`);
    if (known.share) assertNear(info.dead_fraction, known.share, `the dead share of ${path}`, 0.3);

    const { get, finished } = viewer.source(i);
    const shown = await get('timeline', { setup: (await finished()).setups[0].id });
    assertNear(shown.seconds, info.run_time_sec, `the viewer's run time of ${path}`);
    assertNear(shown.deadShare, info.dead_fraction, `the viewer's dead share of ${path}`);
    assertNear(shown.rate, info.rate_hz, `the viewer's rate of ${path}`);

    const selection = known.hasMixedChannels ? ['--channels', 0] : [];
    const { channels } = JSON.parse(daqio(['hist', path, '--json', '--recover', ...selection]).stdout);
    const mean = (key) => channels.reduce((sum, channel) => sum + Number(channel[key]), 0) / channels.length / 1e9;
    assertNear(mean('run_time_nsec'), info.run_time_sec, `hist's run time of ${path}`);
    assertNear(mean('dead_time_nsec'), info.dead_time_sec, `hist's dead time of ${path}`);
  }
});
