import { FCIOWriter, simulate } from 'daqio';
import { scratch } from '../support/files.mjs';

export function simulated(options, name = 'run.fcio') {
  const path = scratch(name);
  return { path, ...simulate(path, { samples: 40, ...options }) };
}

/** A file of what `write` puts. */
export function written(write) {
  const path = scratch('made.fcio');
  const writer = new FCIOWriter(path);
  write(writer);
  writer.close();
  return path;
}

/** One channel whose events have these pulser values, a second apart. */
export function pulserRun(values) {
  return written((writer) => {
    writer.putConfig({ adcs: 1, eventsamples: 2 });
    values.forEach((pulser, i) => writer.putEvent({ pulser, timestamp: [i, i + 1, 0, 0], trace: [[0, 0]] }));
  });
}
