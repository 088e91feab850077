// The stream graph against a bare read of the same file and against FileReader, and its memory at ten times the size.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { Fifo, FileReader, Filter, RateDrop, Slave, SplitterV1, StreamReader, StreamWriter } from 'daqio/rogue';
import { root } from '../scripts/project.mjs';
import { bareRead, paired, report } from './measure.mjs';
import { fileOf, MEGABYTES } from './rogue-files.mjs';

async function replay(file, wire) {
  const reader = new StreamReader();
  const sink = wire(reader);
  reader.open(file.path);
  await reader.closeWait();
  return sink;
}

class Summer extends Slave {
  sum = 0;

  acceptFrame(frame) {
    this.sum += frame.bytes[frame.getPayload() - 1];
  }
}

const counted =
  (wire, share = 1) =>
  async (file) => {
    const sink = await replay(file, (reader) => wire(reader).pipe(new Slave()));
    assert.equal(sink.getFrameCount(), file.count * share);
  };

const jobs = {
  stages: counted((reader) => reader.pipe(new Filter(true, 0)).pipe(new RateDrop(false, 1)), 0.5),
  fifo: counted((reader) => reader.pipe(new Fifo())),
  splitter: counted((reader) => reader.pipe(new SplitterV1()), 64),
  async writer(file) {
    const writer = new StreamWriter();
    writer.open('/dev/null');
    await replay(file, (reader) => reader.pipe(writer.getChannel(0)));
    await writer.close();
    assert.equal(writer.getTotalSize(), statSync(file.path).size);
  },
  async slave(file) {
    assert.equal((await replay(file, (reader) => reader.pipe(new Summer()))).sum, file.sum);
  },
  async loop(file) {
    const reader = new StreamReader();
    reader.open(file.path);
    let sum = 0;
    for await (const frame of reader) sum += frame.bytes[frame.getPayload() - 1];
    assert.equal(sum, file.sum);
  },
};

function readRecords(file) {
  let sum = 0;
  for (const [header, data] of new FileReader(file.path).records()) sum += data[header.size - 1];
  assert.equal(sum, file.sum);
}

async function measure(label, file, job, atLeast, [unit, reference] = ['R', ({ path }) => bareRead(path)]) {
  const { ratio, seconds } = await paired(
    () => reference(file),
    () => job(file),
    5,
  );
  report(label, ratio, unit, { atLeast, note: `${(statSync(file.path).size / seconds / 1e9).toFixed(1)} GB/s` });
}

function peakMegabytes(file, slave) {
  const script = `const { Slave, StreamReader } = require('daqio/rogue');
    const reader = new StreamReader();
    const sink = reader.pipe(${slave});
    reader.open(process.argv[1]);
    reader.closeWait().then(() => console.log(JSON.stringify([sink.getFrameCount(), process.resourceUsage().maxRSS])));`;
  const [count, kilobytes] = JSON.parse(execFileSync(process.execPath, ['-e', script, file.path], { cwd: root }));
  assert.equal(count, file.count);
  return kilobytes / 1000;
}

const [large, small, tenth] = [
  await fileOf(65536),
  await fileOf(256),
  await fileOf(256, { megabytes: MEGABYTES / 10 }),
];
// First, since a child's peak starts from that of the process that made it.
const slaves = {
  native: 'new Slave()',
  TypeScript: 'new (class extends Slave { acceptFrame(f) { this.last = f.bytes[0]; } })()',
};
for (const [kind, slave] of Object.entries(slaves)) {
  const [less, more] = [tenth, small].map((file) => peakMegabytes(file, slave));
  report(`${kind} slave, memory at ten times the size`, more / less, 'x', {
    atMost: 1.1,
    note: `${more.toFixed(0)} MB`,
  });
}

await measure('native stages, 64 KiB frames', large, jobs.stages, 0.8);
await measure('native stages, 256-byte frames', small, jobs.stages, 0.25);
await measure('TypeScript slave, 256-byte frames', small, jobs.slave, 0.5, ['x FileReader', readRecords]);
await measure('TypeScript slave, 64 KiB frames', large, jobs.slave);
await measure('for await, 256-byte frames', tenth, jobs.loop);
await measure('Fifo, 64 KiB frames', large, jobs.fifo);
await measure('Fifo, 256-byte frames', small, jobs.fifo);
await measure('StreamWriter to /dev/null, 256-byte frames', small, jobs.writer);
await measure(
  'SplitterV1, 256-byte sub-records',
  await fileOf(256, { megabytes: MEGABYTES / 2, perRecord: 64 }),
  jobs.splitter,
);
