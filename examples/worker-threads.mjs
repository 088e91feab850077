// Converts and histograms each file in a worker thread of its own, and merges the histograms.
// One scan of a plain file already uses all cores. Workers pay for compressed files, and for loops in JavaScript.
//
//   node worker-threads.mjs a.fcio.zst b.fcio.zst
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { basename } from 'node:path';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { convert, drawHistogram, Histogram, histogram } from 'daqio';

if (isMainThread) {
  const paths = process.argv.slice(2);
  if (paths.length === 0) throw new Error('name at least one FCIO or ORCA file');
  const parts = [];
  const takeFiles = async () => {
    while (paths.length > 0) {
      const [json] = await once(new Worker(new URL(import.meta.url), { workerData: paths.shift() }), 'message');
      parts.push(Histogram.fromJSON(json));
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, takeFiles));
  process.stdout.write(drawHistogram(Histogram.merge(parts), { sum: true, log: true }));
} else {
  await convert(workerData, `${basename(workerData)}.lh5`, { threads: 1 });
  const result = await histogram(workerData, { field: 'wf_amplitude', threads: 1 });
  parentPort.postMessage(result.toJSON());
}
