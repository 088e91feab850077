// The fuzzers' first inputs: small simulated runs, and by hand what the simulator does not write.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { eventHeader, ints, orca, recEvent, record as fcioRecord, split } from '../../test/support/fcio.mjs';
import { earlierFile, listeners } from '../../test/support/earlier-orca.mjs';
import { daqio, scratch } from '../../test/support/files.mjs';
import { batch, configRecord, legacyRecord, payload, record } from '../../test/support/rogue.mjs';

const join = (...parts) => Buffer.concat(parts.flat());

function simulate(name, options) {
  const path = scratch(name);
  const { status, stderr } = daqio(['simulate', path, ...`--events 3 --channels 3 ${options}`.split(' ')]);
  assert.equal(status, 0, stderr);
  return readFileSync(path);
}

const recordsOf = (run) => split(run).map(({ bytes }) => bytes);

function fcioSeeds() {
  const plain = simulate('plain.fcio', '--samples 8');
  const sparse = simulate('sparse.fcio', '--samples 5 --kind pmt --sparse --streamid 2');
  const fsp = simulate('fsp.fcio', '--samples 4 --sparse --fsp');
  const perCard = { type: 11, pps: 1, dead: [1, 2, 1, 5, 9, 1, 2] };
  const header = eventHeader(
    [2, 1],
    [
      [1, 2],
      [3, 4],
    ],
    perCard,
  );
  const pulses = recEvent([1, 0, 1], { flags: [0, 1], amplitudes: [2, 3], times: [4, 5], ...perCard });
  const byHand = join(recordsOf(plain).slice(0, 2), header, pulses, fcioRecord(77, ints(1, 2, 3)), header, ints(9));
  // Its samples are missing: the C library's fuzzer adds zeros.
  const large = simulate('large.fcio', '--samples 30000').subarray(0, 2000);
  return { runs: [plain, sparse, fsp, byHand, join(sparse, byHand)], large };
}

/** Inputs by the name of their fuzzer. */
export function makeSeeds() {
  const { runs, large } = fcioSeeds();
  const packed = [gzipSync(runs[1]), simulate('run.fcio.zst', '--samples 8')];
  const extra = '<key>a&amp;b</key><array><true/><real>1.5</real><!-- c --><string>&#65;</string><dict/></array>';
  const orcas = [
    orca({ 1: runs[3] }, { extra }),
    orca({ 1: runs[0], 2: runs[1] }),
    join(orca({ 1: runs[2] }), orca({ 1: runs[3] })),
    earlierFile({ events: 4, samples: 6, cards: listeners }).bytes,
    earlierFile({ events: 3, samples: 5, decoder: 'adc', hasConfig: false }).bytes,
  ];
  const parts = recordsOf(runs[1])
    .slice(1, 5)
    .map((data, tdest) => ({ data: data.subarray(0, 30 + tdest), tdest }));
  const batches = ['v1', 'v2', 'inverted', 'unpadded'].flatMap((layout) =>
    [2, 8, 64].map((width) => batch(layout, parts, { width })),
  );
  const rogues = [
    join(
      configRecord('root:\n  Time: 1\n'),
      recordsOf(runs[0]).map((data, i) => record(data, { channel: i % 3 })),
    ),
    join(Array.from({ length: 40 }, (_, i) => record(payload(24, i), { error: Number(i === 7) }))),
    join(
      batches.slice(0, 4).map((data) => record(data)),
      record(''),
    ),
    join(Array.from({ length: 30 }, (_, i) => legacyRecord(i % 9 ? payload(24, i) : 'Root.Time:1\n'))),
    join(Array.from({ length: 30 }, (_, i) => legacyRecord(payload(4 + 4 * i, i)))),
  ];
  const damaged = [...runs, ...orcas, ...rogues].map((bytes) =>
    join(bytes.subarray(0, bytes.length >> 1), bytes.subarray((bytes.length >> 1) + 37)),
  );
  return {
    fcio: [...runs, ...packed, large],
    orca: orcas,
    rogue: rogues,
    batch: batches,
    recovery: [...runs, ...orcas, ...rogues, ...damaged],
    capi: [...runs, ...packed, ...orcas, large],
  };
}
