// fcio-py reads what we write: from seeded random files, and over TCP in both roles.
import assert from 'node:assert/strict';
import { execFile, execFileSync, spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { fcio_open, FCIOWriter } from 'daqio/fcio';
import fc from 'fast-check';
import { freePort, root, scratch } from '../support/files.mjs';
import { bytesOfRun, sections, simulated } from '../support/runs.mjs';

const python = process.env.PYTHON ?? join(root, '.venv', 'bin', 'python');
const checks = join(root, '..', 'shared', 'checks');

/**
 * fcio-py needs a run to be as a DAQ writes it: as many cards in a Status as in the Config, no more triggered traces than
 * are mapped, and either one trigger or cards that each have their own.
 */
function asFromDaq(run, isPerCard) {
  const traces = run[1].values.tracemap.length;
  const cards = [
    [0, traces >> 1],
    [traces >> 1, traces - (traces >> 1)],
  ].filter(([, count]) => count > 0);
  return run.flatMap(({ method, values }) => {
    if (method === 'putConfig') values = { ...values, adccards: 2 - values.mastercards };
    if (method === 'putStatus')
      values = {
        ...values,
        data: [
          values.data[0] ?? { environment: Array(13).fill(0) },
          values.data.at(-1) ?? { environment: Array(14).fill(1) },
        ],
      };
    const triggered = [values.obs?.ct.max, values.obs?.ps.hwm_prescaled_trace_idx];
    if (triggered.some((list) => list?.length > run[0].values.ct.thresholds.length)) return [];
    // After a list of all traces, fcio-py shows that list for the next Event too.
    if (values.trace_list?.length === traces)
      values = { ...values, trace_list: values.trace_list.toSorted((a, b) => a - b) };
    if (!values.deadregion) return { method, values };
    if (isPerCard && method === 'putEvent') return [];
    const scope = isPerCard ? cards[values.deadregion[5] % cards.length] : [0, traces];
    return {
      method,
      values: { ...values, type: isPerCard ? 11 : 1, deadregion: [...values.deadregion.slice(0, 5), ...scope] },
    };
  });
}

test('every field of random and simulated files equals what fcio-py reads', () => {
  const folder = scratch('data');
  for (const part of ['fcio', 'expected']) mkdirSync(join(folder, part), { recursive: true });
  const pathOf = (name) => join(folder, 'fcio', name);
  const random = fc
    .sample(sections, { seed: 20261221, numRuns: Number(process.env.RUNS ?? 24) })
    .map((run, i) => asFromDaq(run, i % 2 === 1))
    .filter((run) => run.some(({ values }) => values.trace?.length));
  const names = random.map((_, i) => `random-${i}`);
  random.forEach((run, i) => writeFileSync(pathOf(names[i]), bytesOfRun(run)));
  for (const [name, options] of Object.entries({
    germanium: { fsp: true, deadFraction: 0.3 },
    pmt: { kind: 'pmt', sparse: true },
  })) {
    copyFileSync(simulated({ events: 200, rate: 100, ...options }), pathOf(name));
    names.push(name);
  }
  const dumpAll = `import sys\nsys.path.insert(0, sys.argv[1])\nimport reference_dump\nfor path in sys.argv[2:]:\n    reference_dump.main(path)\n    print("===")`;
  const dumps = execFileSync(python, ['-B', '-c', dumpAll, checks, ...names.map(pathOf)], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  }).split('===\n');
  names.forEach((name, i) => writeFileSync(join(folder, 'expected', `${name}.ndjson.gz`), gzipSync(dumps[i])));
  const { stdout } = spawnSync(process.execPath, [join(checks, 'conformance.mjs'), 'fcio', folder], {
    cwd: root,
    encoding: 'utf8',
  });
  assert.equal(stdout, `${3 * names.length} passed, 0 failed\n`);
});

// It stops by count, since fcio-py sits out its whole timeout after any peer has closed. It counts every record, since
// to leave one unread would reset the connection.
const CLIENT = `
import sys, fcio
with fcio.fcio_open(sys.argv[1], timeout=30000) as io:
    for _ in range(int(sys.argv[2])):
        assert io.get_record()
        if io.tag == fcio.Tags.Event:
            print(io.event.eventnumber, int(io.event.trace.sum()), flush=True)`;

function countRecordsAfterConfig(path) {
  const io = fcio_open(path);
  let count = 0;
  while (io.get_record()) count++;
  io.close();
  return count;
}

for (const [ours, theirs] of [
  ['listen', 'connect'],
  ['connect', 'listen'],
]) {
  test(`fcio-py can ${theirs} and read a writer's events`, async () => {
    const [port, path] = [await freePort(), simulated({ events: 300, channels: 4, samples: 2000, fsp: true })];
    const peer = `tcp://${theirs}/${port}/127.0.0.1`;
    const client = promisify(execFile)(python, ['-c', CLIENT, peer, String(countRecordsAfterConfig(path))]);
    const [writer, io] = [
      await FCIOWriter.openAsync(`tcp://${ours}/${port}/127.0.0.1`, { timeout: 30_000 }),
      fcio_open(path),
    ];
    do await writer.putRecord(io);
    while (io.get_record());
    await writer.close();
    const sumOf = (event) => [...event.trace].reduce((sum, row) => row.reduce((a, b) => a + b, sum), 0);
    assert.equal(
      (await client).stdout,
      Array.from(fcio_open(path).events, (event) => `${event.eventnumber} ${sumOf(event)}\n`).join(''),
    );
  });
}
