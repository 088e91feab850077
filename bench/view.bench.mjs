// The viewer on a 10 GB file: how soon the first event comes, and what the scan behind it costs.
import assert from 'node:assert/strict';
import { appendFileSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fcio_open, simulate } from 'daqio/fcio';
import { startViewer } from '../test/view/support.mjs';
import { bareRead, folder, median, report, seconds } from './measure.mjs';

const BYTES = 10e9;
const SHAPES = {
  '6 x 1836 samples': { events: 4000, fsp: true },
  '1764 x 128 samples': { kind: 'pmt', channels: 1764, events: 100 },
};

const path = join(folder, 'view.fcio');
const ends = [];
mkdirSync(folder, { recursive: true });
process.on('exit', () => [...ends, () => rmSync(path, { force: true })].forEach((end) => end()));
process.on('SIGINT', () => process.exit(130));

/** One run again and again, which is a valid file, and is written as fast as the disk allows. */
function writeFile(options) {
  simulate(path, { ...options, overwrite: true });
  const run = readFileSync(path);
  const copies = Math.ceil(BYTES / run.length);
  for (let i = 1; i < copies; i++) appendFileSync(path, run);
  return { events: copies * options.events, io: fcio_open(run) };
}

function peakMegabytes({ pid }) {
  if (process.platform !== 'linux') return NaN;
  return (1024 * /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1e6;
}

for (const [shape, options] of Object.entries(SHAPES)) {
  const { events, io } = writeFile(options);
  const expectedAt = (n) => (io.seek(n % options.events), [...io.event.trace.row(0)]);
  const bare = await seconds(() => bareRead(path));
  // Loads the client, which is no part of what is timed.
  await fetch('data:,');

  const start = performance.now();
  const elapsed = () => (performance.now() - start) / 1000;
  const { get, child, stop } = await startViewer({ after: (end) => ends.push(end) }, [path]);
  const first = await get('event', { n: 0, channels: 0 });
  const firstAfter = elapsed();
  const steps = [];
  let state;
  while ((state = await get('state')).phase === 'reading') {
    steps.push(await seconds(() => get('event', { n: steps.length + 1 })));
    await setTimeout(50);
  }
  const scanned = elapsed();
  let last;
  const jump = await seconds(async () => (last = await get('event', { n: events - 1, channels: 0 })));

  const { counts, withoutEnergy } = await get('spectrum', { setup: first.setup, channels: 0 });
  assert.deepEqual([first.waveforms[0].samples, last.waveforms[0].samples], [expectedAt(0), expectedAt(events - 1)]);
  assert.deepEqual([state.count, counts[0].reduce((a, b) => a + b, withoutEnergy)], [events, events]);
  report(`${shape}: from the command to event 0`, firstAfter, 's', { atMost: 1 });
  report(`${shape}: a step during the scan`, 1000 * median(steps), 'ms');
  report(`${shape}: the whole scan`, bare / scanned, 'R', { note: `${scanned.toFixed(1)} s` });
  report(`${shape}: first jump to the end`, jump, 's');
  report(`${shape}: peak memory`, peakMegabytes(child), 'MB', { atMost: 500 });
  await stop();
}
