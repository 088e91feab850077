// The event loop and scan against a bare read of the same file, beside fcio-py; opening; and memory.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { fcio_open, scan } from 'daqio/fcio';
import { root } from '../scripts/project.mjs';
import { fileOf, SHAPES } from './fcio-files.mjs';
import { bareRead, median, paired, python, report, seconds } from './measure.mjs';

function sumOf(event) {
  const energies = event.fpga_energy;
  let sum = event.trace.get(0, event.eventsamples - 1);
  for (let i = 0; i < energies.length; i++) sum += energies[i];
  return sum;
}

function eventLoop(file, options) {
  const io = fcio_open(file.path, options);
  let sum = 0;
  for (const event of io.events) sum += sumOf(event);
  io.close();
  assert.equal(sum, file.energies + file.lastSamples);
}

async function awaitedLoop(file) {
  const io = fcio_open(file.path);
  let sum = 0;
  for await (const event of io.events) sum += sumOf(event);
  io.close();
  assert.equal(sum, file.energies + file.lastSamples);
}

async function sumColumn(file, field, expected) {
  let sum = 0;
  for await (const { length, columns } of scan(file.path, { fields: [field] })) {
    const column = columns[field];
    for (let i = 0; i < length; i++) sum += column[i];
  }
  assert.equal(sum, expected);
}

async function measure(label, file, work, atLeast, more = () => '') {
  const result = await paired(() => bareRead(file.path), work);
  const speed = statSync(file.path).size / result.seconds / 1e9;
  report(label, result.ratio, 'R', { atLeast, note: `${speed.toFixed(1)} GB/s${more(speed)}` });
}

/** On one run, which is a tenth of the file, and without the time that it takes to open. */
function fcioPy(file) {
  const result = JSON.parse(execFileSync(python, [join(root, 'bench', 'fcio_py.py'), file.runPath]));
  assert.deepEqual([10 * result.events, 10 * result.lastSamples], [file.events, file.lastSamples]);
  return { open: result.open, speed: statSync(file.runPath).size / result.loop / 1e9 };
}

function peakMegabytes(file, loop) {
  // A child's maxRSS starts from that of its parent, and VmHWM does not.
  const script = `const { fcio_open, scan } = require('daqio/fcio'), path = process.argv[1]; let count = 0; ${loop};
    const status = process.platform === 'linux' && require('node:fs').readFileSync('/proc/self/status', 'utf8');
    console.log(JSON.stringify([count, status ? +/VmHWM:\\s*(\\d+)/.exec(status)[1] : process.resourceUsage().maxRSS]));`;
  const [count, kilobytes] = JSON.parse(execFileSync(process.execPath, ['-e', script, file.path], { cwd: root }));
  assert.equal(count, file.events);
  return kilobytes / 1000;
}

const germanium = await fileOf('germanium');
const { seconds: bare } = await paired(
  () => {},
  () => bareRead(germanium.path),
);
report('R, the bare read', statSync(germanium.path).size / bare / 1e9, 'GB/s');

// For the loop with reuse, the loop by default, and scan.
const TARGETS = {
  germanium: [0.8, 0.5, 1],
  array: [1.2, 0.6, 1.1],
  camera: [1, 0.5, 1],
  sparse: [1.1, 0.6, 1.1],
  small: [0.2, 0.12, 0.4],
};

for (const [shape, { label }] of Object.entries(SHAPES)) {
  const [file, orca] = [await fileOf(shape), await fileOf(shape, { isOrca: true })];
  const [forReuse, forLoop, forScan] = TARGETS[shape];
  const theirs = fcioPy(file).speed;
  const beside = (speed) =>
    `; fcio-py ${theirs.toPrecision(2)} GB/s, ${Number((speed / theirs).toPrecision(2))} times as fast`;
  await measure(`${label}: event loop`, file, () => eventLoop(file), forLoop, beside);
  await measure(`${label}: event loop, reuse`, file, () => eventLoop(file, { reuse: true }), forReuse);
  await measure(`${label}: event loop, ORCA`, orca, () => eventLoop(orca));
  const awaited = await paired(
    () => eventLoop(file),
    () => awaitedLoop(file),
  );
  report(`${label}: for await, to the blocking loop`, awaited.ratio, 'x', { atLeast: 0.7 });
  await measure(`${label}: event loop, recover`, file, () => eventLoop(file, { recover: true }));
  await measure(`${label}: scan wf_max`, file, () => sumColumn(file, 'wf_max', file.maxima), forScan);
  await measure(`${label}: scan wf_max, ORCA`, orca, () => sumColumn(orca, 'wf_max', orca.maxima));
  const forHeaders = shape === 'array' ? 10 : undefined;
  await measure(`${label}: scan eventnumber`, file, () => sumColumn(file, 'eventnumber', file.numbers), forHeaders);
  orca.remove();
}

const opens = [];
for (let i = 0; i < 21; i++) opens.push(await seconds(() => fcio_open(germanium.path).close()));
report('opening a file', 1000 * median(opens), 'ms', {
  atMost: 5,
  note: `fcio-py ${(1000 * fcioPy(germanium).open).toFixed(0)} ms`,
});

// The other files may have pushed this one out of the page cache.
bareRead(germanium.path);
const io = fcio_open(germanium.path);
for (const [label, n] of [
  ['the first seek, to the end of 0.5 GB', germanium.events - 1],
  ['a later seek', 12345],
]) {
  report(label, 1000 * (await seconds(() => io.seek(n))), 'ms');
  assert.equal(io.event.eventnumber, n % (germanium.events / 10));
}
io.close();

const large = await fileOf('germanium', { copies: 100 });
const loops = {
  'event loop': 'for (const event of fcio_open(path).events) count += event.fpga_energy.length',
  scan: "for (const batch of scan(path, { fields: ['wf_max', 'life_time_sec'] })) count += batch.length",
};
for (const [name, loop] of Object.entries(loops)) {
  const [less, more] = [peakMegabytes(germanium, loop), peakMegabytes(large, loop)];
  report(`${name}: peak memory on 5 GB`, more, 'MB', { atMost: 150 });
  report(`${name}: against that on 0.5 GB`, more / less, 'x', { atMost: 1.15 });
}
large.remove();
