import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { gunzipSync } from 'node:zlib';
import { fcio_open, FCIOWriter, Tags } from 'daqio/fcio';
import fc from 'fast-check';
import * as make from '../support/fcio.mjs';
import { root, scratch } from '../support/files.mjs';
import { bytesOfRun, check, current, readAll, runs, simulated, writeRun } from '../support/runs.mjs';

const shape = { adcs: 2, eventsamples: 4 };
const trace = [
  [1, 2, 3, 4],
  [5, 6, 7, 8],
];

function written(write, options) {
  const path = scratch('out.fcio');
  const writer = new FCIOWriter(path, options);
  write(writer);
  writer.close();
  return readFileSync(path);
}

function copyOf(source, options) {
  const io = fcio_open(source, options);
  return written((writer) => {
    do writer.putRecord(io);
    while (io.get_record());
  });
}

function assertHas(actual, expected, path) {
  if (typeof expected !== 'object' || (Array.isArray(expected) && typeof expected[0] !== 'object'))
    assert.deepEqual(actual, expected, path);
  else for (const key in expected) assertHas(actual[key], expected[key], `${path}.${key}`);
}

test('plain values give the bytes of the format', () => {
  const bytes = written((writer) => {
    writer.putConfig({ ...shape, mastercards: 1, adccards: 1, streamid: 7, tracemap: [0x1000000, 0x1000001] });
    writer.putEvent({
      eventnumber: 3,
      fpga_time_nsec: 2_000_000_008n,
      theader: [
        [9, 10],
        [11, 12],
      ],
      trace,
    });
    writer.putSparseEvent({ trace_list: [1], trace_buffer: [Array(6).fill(0), [1, 2, 3, 4, 5, 6]] });
    writer.putFrames(99, [Uint8Array.of(1, 2, 3)]);
  });
  const event = make.event(
    [
      [9, 10, ...trace[0]],
      [11, 12, ...trace[1]],
    ],
    { number: 3, pps: 2, ticks: 2 },
  );
  const sparse = make.sparseEvent([1], [[1, 2, 3, 4, 5, 6]]);
  assert.deepEqual(bytes, make.stream(make.config(), event, sparse, make.record(99, make.frame([1, 2, 3]))));
});

test('every value that is written is read back', () => {
  const property = fc.property(runs, (run) => {
    readAll(writeRun(run)).forEach((record, i) => {
      const { method, values } = run[i + 1];
      assert.equal(`put${Tags.str(record.tag)}`, method);
      const deadregion =
        record.tag === Tags.Event ? { deadregion: values.deadregion.slice(0, 5).concat(0, record.num_traces) } : {};
      assertHas(record, { ...values, ...deadregion }, method);
    });
  });
  check(property);
});

test("a reader's records come out byte for byte, with joined runs and unknown frames", () => {
  const unknown = make.record(50, make.frame([1, 2, 3]), make.ints(4));
  const property = fc.property(runs, runs, fc.integer({ min: 1, max: 2000 }), (first, second, buffersize) => {
    const bytes = Buffer.concat([bytesOfRun(first), make.ints(5), unknown, bytesOfRun(second)]);
    assert.deepEqual(copyOf(scratch('in.fcio', bytes), { buffersize }), bytes);
  });
  check(property, 25);
});

test("a record's JSON can be written again", () => {
  const property = fc.property(runs, (run) => {
    const io = fcio_open(writeRun(run));
    const bytes = written((writer) => {
      writer.putFSPConfig(io.fsp.config.toJSON());
      do {
        const { tag, ...values } = current(io);
        writer[`put${Tags.str(tag)}`](values);
      } while (io.get_record());
    });
    assert.deepEqual(readAll(bytes), readAll(writeRun(run)));
  });
  check(property, 20);
});

test("a reader's events bring their Configs, and can change their kind", () => {
  const bytes = Buffer.concat(
    [simulated({ events: 2, fsp: true }), simulated({ events: 2, samples: 9 })].map((path) => readFileSync(path)),
  );
  const tagsOf = (write) => {
    const io = fcio_open(bytes);
    return make
      .split(written((writer) => Array.from(io.events, (event) => write(writer, event, io))))
      .map(({ tag }) => tag)
      .slice(1);
  };
  assert.deepEqual(
    tagsOf((writer, event) => writer.putEventHeader(event)),
    [1, 7, 7, 1, 7, 7],
  );
  assert.deepEqual(
    tagsOf((writer, _, io) => writer.putRecord(io)),
    [8, 1, 3, 3, 1, 3, 3],
  );
});

test('values that would be stored wrongly are refused, and nothing of them is written', () => {
  const [foreign] = fcio_open(simulated()).events;
  const bytes = written((writer) => {
    assert.throws(() => writer.putEvent({ trace }), /call putConfig first/);
    assert.throws(() => writer.putConfig({ adcs: 2400, eventsamples: 32768 }), /eventsamples must be/);
    writer.putConfig(shape);
    const refusals = [
      [
        () => writer.putEvent({ trace: [trace[0], [1, 2, 3, 65536]] }),
        /trace\[1\]\[3\] must be an integer from 0 to 65535/,
      ],
      [() => writer.putEvent({ trace: [trace[0], Float64Array.of(1, 2, 3, 0.5)] }), /but is 0.5/],
      [() => writer.putEvent({ trace: [trace[0]] }), /trace.length must be 2/],
      [() => writer.putEvent({ trace, fpga_energy: [1, 2] }), /cannot set 'fpga_energy'/],
      [() => writer.putEvent({ trace, eventnumber: 4, timestamp: [5] }), /eventnumber must be/],
      [() => writer.putEvent(foreign), /adcs must be the Config's 2/],
      [() => writer.putSparseEvent({ trace_list: [2], trace: [trace[0]] }), /trace_list\[0\]/],
      [() => writer.putRecEvent({ channel_pulses: [1, 1], flags: [1] }), /flags.length must be 2/],
      [() => writer.putStatus({ data: [{ pps: -1 }] }), /data\[0\].pps/],
      [() => writer.putFSPEvent({ obs: { ct: { trace_idx: [1], max: [] } } }), /obs.ct.max.length must be 1/],
      [() => writer.putFSPConfig({ hwm: { tracemap: { label: ['much too long'] } } }), /up to 8 bytes/],
      [() => writer.putFSPConfig({ hwm: { treshold: [] } }), /cannot set 'treshold'/],
      [() => writer.putFrames(3, []), /no known record/],
    ];
    for (const [put, message] of refusals) assert.throws(put, message);
    writer.putEvent({ trace });
  });
  assert.deepEqual(
    readAll(bytes).map(({ tag }) => tag),
    [1, 3],
  );
});

test('it compresses by the ending, replaces a longer file, and can refuse to', () => {
  assert.deepEqual(gunzipSync(readFileSync(simulated({}, 'run.fcio.gz'))), readFileSync(simulated()));
  const path = scratch('old.fcio', Buffer.alloc(9999, 1));
  assert.throws(() => new FCIOWriter(path, { overwrite: false }), { code: 'EEXIST' });
  new FCIOWriter(path)[Symbol.dispose]();
  assert.deepEqual(readFileSync(path), make.protocolHeader);
});

test('a full disk reaches the caller', { skip: !existsSync('/dev/full') }, async () => {
  assert.throws(() => new FCIOWriter('/dev/full'), { code: 'ENOSPC' });
  await assert.rejects(FCIOWriter.openAsync('/dev/full'), { code: 'ENOSPC' });
});

test('a writer that is never closed loses nothing', () => {
  for (const open of ['new FCIOWriter', 'await FCIOWriter.openAsync']) {
    const path = scratch('forgotten.zst');
    const program = `import { FCIOWriter } from 'daqio';
      (${open}(process.argv[1], { buffered: true })).putConfig({ adcs: 5, eventsamples: 1 });`;
    spawnSync(process.execPath, ['--input-type=module', '-e', program, path], { cwd: root });
    assert.deepEqual(
      readAll(path, { strict: true }).map(({ adcs }) => adcs),
      [5],
    );
  }
});

test('the asynchronous writer keeps the order of calls that are not awaited', async () => {
  const [run] = fc.sample(runs, { seed: 3, numRuns: 1 });
  const path = scratch('async.fcio');
  const writer = await FCIOWriter.openAsync(path);
  await Promise.all([...run.map(({ method, values }) => writer[method](values)), writer.close()]);
  assert.deepEqual(readFileSync(path), bytesOfRun(run));
  await assert.rejects(writer.putConfig(shape), /is closed/);
});
