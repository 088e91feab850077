// The shipped binary against the local build, each in a worker of its own. It compiles the former first.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { isMainThread, parentPort, Worker } from 'node:worker_threads';
import { fcio_open, FileReader, Filter, scan, simulate, Slave, StreamReader } from 'daqio';
import { root, run } from '../scripts/project.mjs';
import { payload, record } from '../test/support/rogue.mjs';
import { cachedFile, paired, report } from './measure.mjs';

function sumColumns(path, fields) {
  let sum = 0;
  for (const { length, columns } of scan(path, { fields })) {
    for (const column of Object.values(columns)) for (let i = 0; i < length; i++) sum += column[i];
  }
  return sum;
}

const jobs = {
  maxima: (path) => sumColumns(path, ['wf_max']),
  statistics: (path) => sumColumns(path, ['wf_min', 'wf_argmax', 'wf_sum', 'wf_noise']),
  events(path) {
    let sum = 0;
    for (const event of fcio_open(path).events) sum += event.fpga_energy[0];
    return sum;
  },
  records(path) {
    let sum = 0;
    for (const [, data] of new FileReader(path).records()) sum += data[0];
    return sum;
  },
  async graph(path) {
    const reader = new StreamReader();
    const sink = reader.pipe(new Filter(true, 0)).pipe(new Slave());
    reader.open(path);
    await reader.closeWait();
    return sink.getByteCount();
  },
};

const repeated = (unit) => Buffer.concat(Array(Math.ceil(2 ** 28 / unit.length)).fill(unit));

/** A short simulated run, many times over. */
const fcioFile = (name, options) =>
  cachedFile(`prebuild-${name}.fcio`, (path) => {
    simulate(path, { ...options, overwrite: true });
    writeFileSync(path, repeated(readFileSync(path)));
  });

async function start(folder, env) {
  const worker = new Worker(new URL(import.meta.url), { env: { ...process.env, ...env } });
  const [binary] = await once(worker, 'message');
  assert.ok(binary.startsWith(root + folder), binary);
  return { worker, ask: async (job, path) => (worker.postMessage([job, path]), (await once(worker, 'message'))[0]) };
}

async function compare() {
  const env = { ...process.env, DAQIO_TARGETS: `${process.platform}-${process.arch}` };
  run(process.execPath, ['scripts/prebuild/all.mjs'], { env, stdio: 'inherit' });
  const [local, shipped] = [await start('build/Release'), await start('prebuilds', { PREBUILDS_ONLY: '1' })];
  const files = {
    germanium: await fcioFile('germanium', { events: 1000 }),
    '400-byte events': await fcioFile('small', { kind: 'pmt', channels: 1, events: 20_000 }),
    zstd: await cachedFile('prebuild.fcio.zst', (path) =>
      simulate(path, { events: 3000, compression: 'zst', overwrite: true }),
    ),
    gzip: await cachedFile('prebuild.fcio.gz', (path) =>
      simulate(path, { events: 1000, compression: 'gzip', overwrite: true }),
    ),
    '256-byte records': await cachedFile('prebuild.dat', (path) => writeFileSync(path, repeated(record(payload(256))))),
  };
  const cases = [
    ...['maxima', 'statistics', 'events'].flatMap((job) => ['germanium', '400-byte events'].map((file) => [job, file])),
    ...['zstd', 'gzip'].map((file) => ['events', file]),
    ...['records', 'graph'].map((job) => [job, '256-byte records']),
  ];
  for (const [job, file] of cases) {
    const [byLocal, byShipped] = [local, shipped].map(
      ({ ask }) =>
        () =>
          ask(job, files[file]),
    );
    const answer = await byLocal();
    assert.ok(answer > 0);
    assert.equal(await byShipped(), answer);
    const { ratio } = await paired(byLocal, byShipped, 11);
    // Two runs of one binary differ by several per cent.
    report(`${job}, ${file}`, ratio, 'x local', { atLeast: 0.9 });
  }
  await Promise.all([local, shipped].map(({ worker }) => worker.terminate()));
}

if (isMainThread) await compare();
else {
  parentPort.on('message', async ([job, path]) => parentPort.postMessage(await jobs[job](path)));
  parentPort.postMessage(createRequire(import.meta.url)('node-gyp-build').resolve(root));
}
