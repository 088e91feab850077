import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { basename, dirname, join } from 'node:path';
import { test } from 'node:test';
import { Worker } from 'node:worker_threads';
import { drawHistogram, histogram } from 'daqio';
import { simulated } from '../histogram/support.mjs';
import { root } from '../support/files.mjs';
import { alone, readLh5, scanned } from './support.mjs';

const paths = [1, 2, 3].map((seed) => simulated({ events: 100, seed }, 'run.fcio.zst').path);

test('the example gives in workers what one thread does', async () => {
  const cwd = dirname(alone('any'));
  const drawn = execFileSync(process.execPath, [join(root, 'examples/worker-threads.mjs'), ...paths], {
    cwd,
    encoding: 'utf8',
  });
  assert.equal(drawn, drawHistogram(await histogram(paths, { field: 'wf_amplitude' }), { sum: true, log: true }));
  const datasets = await readLh5(join(cwd, `${basename(paths[2])}.lh5`));
  assert.deepEqual([...datasets['FCEvent/waveform/values']], scanned(paths[2], 'waveform'));
});

test('a worker can be ended while it counts and converts', async (t) => {
  const bytes = readFileSync(simulated({ events: 300, samples: 1836 }).path);
  const server = createServer((socket) => socket.on('error', () => {}).write(bytes));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close());
  const code = `
    const { parentPort, workerData: [library, peer, out] } = require('node:worker_threads');
    const { convert, histogram } = require(library);
    const started = (run) => new Promise((onProgress) => run({ onProgress }));
    Promise.all([
      started((options) => histogram(peer, { field: 'wf_max', ...options })),
      started((options) => convert(peer, out, options)),
    ]).then(() => parentPort.postMessage('busy'));`;
  const workerData = [root, `tcp://connect/${server.address().port}/127.0.0.1`, alone('out.lh5')];
  const worker = new Worker(code, { eval: true, workerData });
  await once(worker, 'message');
  assert.equal(await worker.terminate(), 1);
  assert.equal((await histogram(paths[0], { field: 'wf_max' })).channels[0].entries, 100);
});
