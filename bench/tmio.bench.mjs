// tmio_write_data and tmio_read_data, as a share of the speed of bare writes and reads.
import { join } from 'node:path';
import { root, run } from '../scripts/project.mjs';
import { freePort, scratch } from '../test/support/files.mjs';
import { compile } from '../test/support/libfcio.mjs';
import { median, report } from './measure.mjs';

const output = run(compile(join(root, 'bench', 'tmio.c')), [scratch('frames'), String(await freePort()), '7']);
const lines = output
  .trim()
  .split('\n')
  .map((line) => line.trim().split(' ').map(Number));
['tmio_write_data, file', 'tmio_read_data, file', 'tmio_write_data, TCP', 'tmio_read_data, TCP'].forEach((label, i) => {
  const ratio = median(lines.map((times) => times[2 * i] / times[2 * i + 1]));
  report(`${label}, 64 KiB frames, to bare calls`, ratio, 'x', { atLeast: 0.8 });
});
