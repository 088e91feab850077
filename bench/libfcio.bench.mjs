// libfcio's FCIOGetRecord loop, as a share of R.
import assert from 'node:assert/strict';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { root, run } from '../scripts/project.mjs';
import { compile } from '../test/support/libfcio.mjs';
import { cachedFile, median, report } from './measure.mjs';

const FILE_BYTES = 512 * 2 ** 20;
const program = compile(join(root, 'bench', 'libfcio.c'));

const cases = [
  { label: '2 MB events', shape: [123, 123, 8192], atLeast: 0.9 },
  { label: '460 kB events', shape: [1764, 1764, 128] },
  { label: '2 MB sparse events', shape: [200, 123, 8192] },
  { label: '60 kB sparse events', shape: [60, 5, 6000] },
  { label: '3.8 kB events', shape: [1, 1, 1836], atLeast: 0.52 },
  { label: '400-byte sparse events', shape: [24, 1, 128], atLeast: 0.18 },
];

for (const { label, shape, atLeast } of cases) {
  const [, traces, samples] = shape;
  const events = Math.floor(FILE_BYTES / (traces * 2 * (samples + 2) + 140));
  const path = await cachedFile(`libfcio-${shape.join('-')}.fcio`, (part) =>
    run(program, ['write', part, ...shape, events].map(String)),
  );
  const time = (pairs) =>
    run(program, ['read', path, String(pairs)])
      .trim()
      .split('\n')
      .map((line) => line.split(' ').map(Number));
  let sum = 0;
  for (let n = 0; n < events; n++) sum += n + (n % 1000);
  assert.equal(time(1)[0][0], sum);
  const pairs = time(9);
  const speed = statSync(path).size / median(pairs.map(([, , seconds]) => seconds)) / 1e9;
  const ratio = median(pairs.map(([, bare, seconds]) => bare / seconds));
  report(`FCIOGetRecord, ${label}`, ratio, 'R', { atLeast, note: `${speed.toFixed(1)} GB/s` });
}
