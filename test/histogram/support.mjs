import { readFileSync } from 'node:fs';
import { fcio_open, FCIOWriter, simulate } from 'daqio';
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

/** A copy of a run in which `fpga_energy` holds the baseline, as where the card's energy filter was not set up. */
export function withoutEnergies(path) {
  const io = fcio_open(path);
  const bytes = readFileSync(path);
  for (const { theader, trace } of io.events) {
    const start = io.offset + theader.bytes.byteOffset - io.bytes.byteOffset;
    for (let row = 0; row < theader.shape[0]; row++) {
      bytes.writeUInt16LE(trace.get(row, 0), start + 2 * (row * theader.stride[0] + 1));
    }
  }
  return scratch('no-energy.fcio', bytes);
}
