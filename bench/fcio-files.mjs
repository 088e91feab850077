// The simulated runs that the FCIO benchmarks read, and the answers that they must give.
import { appendFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fcio_open, simulate } from 'daqio/fcio';
import { orcaHeader, orcaPackets } from '../test/support/fcio.mjs';
import { cachedFile } from './measure.mjs';

const RUN_BYTES = 50e6;

/** `traces` is how many an event has, about. */
export const SHAPES = {
  germanium: { label: '1 x 1836', traces: 1, options: { channels: 1, samples: 1836 } },
  array: { label: '123 x 8192', traces: 123, options: { channels: 123, samples: 8192 } },
  camera: { label: '1764 x 128', traces: 1764, options: { kind: 'pmt', channels: 1764, samples: 128 } },
  sparse: { label: 'sparse x 6000', traces: 1.1, options: { channels: 60, samples: 6000, sparse: true } },
  small: { label: '400-byte', traces: 1, options: { kind: 'pmt', channels: 1, samples: 128, sparse: true, rate: 1e5 } },
};

/** Sums over one run, by plain loops. */
function answersOf(bytes) {
  const sums = { events: 0, numbers: 0, energies: 0, lastSamples: 0, maxima: 0 };
  for (const event of fcio_open(bytes).events) {
    sums.events++;
    sums.lastSamples += event.trace.row(0).at(-1);
    [...event.trace].forEach((samples, i) => {
      let max = 0;
      for (let j = 0; j < samples.length; j++) max = samples[j] > max ? samples[j] : max;
      sums.maxima += max;
      sums.numbers += event.eventnumber;
      sums.energies += event.fpga_energy[i];
    });
  }
  return sums;
}

/** A file of one Config, and then the records of a 50 MB run over and over. */
export async function fileOf(shape, { copies = 10, isOrca = false } = {}) {
  const { traces, options } = SHAPES[shape];
  const events = Math.round(RUN_BYTES / (traces * 2 * options.samples + 150));
  const runPath = await cachedFile(`${shape}-run.fcio`, (path) => simulate(path, { ...options, events }));
  const answers = await cachedFile(`${shape}-run.json`, (path) =>
    writeFileSync(path, JSON.stringify(answersOf(readFileSync(runPath)))),
  );
  const name = `${shape}-${copies}.${isOrca ? 'orca' : 'fcio'}`;
  const path = await cachedFile(name, (target) => {
    const run = readFileSync(runPath);
    const io = fcio_open(run);
    const configEnd = io.offset + io.bytes.length;
    const [first, ...packets] = isOrca ? orcaPackets(run, 1) : [run.subarray(0, configEnd), run.subarray(configEnd)];
    const body = Buffer.concat(packets);
    writeFileSync(target, Buffer.concat(isOrca ? [orcaHeader(), first] : [first]));
    for (let i = 0; i < copies; i++) appendFileSync(target, body);
  });
  const sums = Object.entries(JSON.parse(readFileSync(answers, 'utf8'))).map(([key, sum]) => [key, sum * copies]);
  return { path, runPath, remove: () => rmSync(path), ...Object.fromEntries(sums) };
}
