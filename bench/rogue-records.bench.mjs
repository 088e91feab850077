// FileReader and scanFrames against a bare read of the same file, and its memory at ten times the file size.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { FileReader, scanFrames } from 'daqio/rogue';
import { root } from '../scripts/project.mjs';
import { bareRead, paired, report, seconds } from './measure.mjs';
import { fileOf, MEGABYTES } from './rogue-files.mjs';

const jobs = {
  plain(file, options) {
    let sum = 0;
    for (const [header, data] of new FileReader(file.path, options).records()) sum += data[header.size - 1];
    assert.equal(sum, file.sum);
  },
  async awaited(file) {
    let sum = 0;
    for await (const [header, data] of new FileReader(file.path).records()) sum += data[header.size - 1];
    assert.equal(sum, file.sum);
  },
  batched(file) {
    let sum = 0;
    for (const [, { size }, data] of new FileReader(file.path, { batched: true }).records()) sum += data[size - 1];
    assert.equal(sum, file.sum);
  },
  reused: (file) => jobs.plain(file, { reuse: true }),
  async columns(file) {
    let sum = 0;
    for await (const { length, columns } of scanFrames(file.path, { layout: { bytes: 'uint8[]' }, reuse: true })) {
      const last = columns.bytes.shape[1] - 1;
      for (let i = 0; i < length; i++) sum += columns.bytes.get(i, last);
    }
    assert.equal(sum, file.sum);
  },
  filtered(file) {
    const reader = new FileReader(file.path, { channels: [5] });
    assert.deepEqual([[...reader.records()].length, reader.totCount], [0, file.count]);
  },
};

async function measure(label, file, job, atLeast) {
  const result = await paired(
    () => bareRead(file.path),
    () => job(file),
    5,
  );
  const note = `${(statSync(file.path).size / result.seconds / 1e9).toFixed(1)} GB/s`;
  report(label, result.ratio, 'R', { atLeast, note });
}

function peakMegabytes(file) {
  const script = `const reader = new (require('daqio/rogue').FileReader)(process.argv[1]);
    for (const record of reader.records());
    console.log(JSON.stringify([reader.totCount, process.resourceUsage().maxRSS]));`;
  const [count, kilobytes] = JSON.parse(execFileSync(process.execPath, ['-e', script, file.path], { cwd: root }));
  assert.equal(count, file.count);
  return kilobytes / 1000;
}

const [large, small] = [await fileOf(65536), await fileOf(256)];
// First, since a child's peak starts from that of the process that made it.
const [less, more] = [peakMegabytes(await fileOf(256, { megabytes: MEGABYTES / 10 })), peakMegabytes(small)];
report('FileReader, memory at ten times the size', more / less, 'x', { note: `${more.toFixed(0)} MB` });
report('FileReader, peak memory', more, 'MB', { atMost: 150 });

await measure('64 KiB records', large, jobs.plain, 0.5);
await measure('256-byte records', small, jobs.plain, 0.15);
await measure('64 KiB records, reuse', large, jobs.reused, 1.1);
await measure('256-byte records, reuse', small, jobs.reused, 0.2);
await measure('64 KiB records, scanFrames', large, jobs.columns, 0.6);
await measure('256-byte records, scanFrames', small, jobs.columns, 0.4);
await measure('64 KiB records, for await', large, jobs.awaited);
await measure('256-byte records, for await', small, jobs.awaited);
await measure('64 KiB records, filtered out', large, jobs.filtered);
await measure('256-byte records, filtered out', small, jobs.filtered);
await measure('64 KiB records, recover', large, (file) => jobs.plain(file, { recover: true }));
await measure('256-byte sub-records', await fileOf(256, { megabytes: MEGABYTES / 2, perRecord: 64 }), jobs.batched);

// The other files may have pushed this one out of the page cache.
bareRead(small.path);
const reader = new FileReader(small.path);
for (const [label, n] of [
  ['the first seek, to the end', small.count - 1],
  ['a later seek', small.count >> 1],
]) {
  const taken = await seconds(() => reader.seek(n));
  assert.equal(reader.records().next().value[0].offset, n * 264);
  report(`FileReader, ${label}`, 1000 * taken, 'ms');
}
reader.close();
