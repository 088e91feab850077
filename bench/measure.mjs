// What the benchmarks share. Each target is a ratio of two timings that were taken by turns in one run.
import { closeSync, existsSync, mkdirSync, openSync, readSync, renameSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { root } from '../scripts/project.mjs';

export const folder = join(tmpdir(), 'daqio-bench');

/** The Python that has the packages we compare with: $PYTHON, or the one that .ci/python makes. */
export const python = process.env.PYTHON ?? join(root, '.venv', 'bin', 'python');

/** The path of a benchmark file, which `write(path)` makes if it is not there from an earlier run. */
export async function cachedFile(name, write) {
  const path = join(folder, name);
  if (!existsSync(path)) {
    mkdirSync(folder, { recursive: true });
    await write(`${path}.part`);
    renameSync(`${path}.part`, path);
  }
  return path;
}

function readInto(buffer, path) {
  const fd = openSync(path, 'r');
  while (readSync(fd, buffer) > 0);
  closeSync(fd);
}

// On some processors the kernel copies up to eight times slower into a buffer that starts just past a page boundary,
// which is where a large allocation starts. So the yardstick reads into the fastest of several places and sizes.
function fastestBuffer(path) {
  const room = Buffer.alloc(2 ** 21);
  const buffers = [2 ** 18, 2 ** 20].flatMap((size) => [48, 1008, 2032].map((at) => room.subarray(at, at + size)));
  const time = (buffer) => {
    const start = performance.now();
    readInto(buffer, path);
    return performance.now() - start;
  };
  const times = buffers.map((buffer) => Math.min(time(buffer), time(buffer)));
  return buffers[times.indexOf(Math.min(...times))];
}

const fastestBuffers = new Map();

/** The yardstick R: one thread that only reads the file into a reused buffer. The first call for a file is slow. */
export function bareRead(path, buffer = fastestBuffers.get(path)) {
  if (!buffer) fastestBuffers.set(path, (buffer = fastestBuffer(path)));
  readInto(buffer, path);
}

export async function seconds(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** After a warm-up of each, times both by turns: the median of `reference`'s time over `work`'s, and `work`'s median time. */
export async function paired(reference, work, pairs = 7) {
  await reference();
  await work();
  const times = [];
  for (let i = 0; i < pairs; i++) times.push([await seconds(reference), await seconds(work)]);
  return { ratio: median(times.map(([a, b]) => a / b)), seconds: median(times.map(([, b]) => b)) };
}

/** Prints one figure. One that misses `atLeast` or `atMost` makes the run fail. */
export function report(label, value, unit, { atLeast, atMost, note = '' } = {}) {
  const isMissed = value < atLeast || value > atMost;
  if (isMissed) process.exitCode = 1;
  const target = atLeast !== undefined ? `>= ${atLeast}` : atMost !== undefined ? `<= ${atMost}` : '';
  const figure = `${Number(value.toPrecision(3))} ${unit}`;
  console.log(`${label.padEnd(48)} ${figure.padEnd(12)} ${target.padEnd(8)} ${isMissed ? 'MISSED ' : ''}${note}`);
}
