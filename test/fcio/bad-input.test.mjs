import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { DaqError, fcio_open, scan } from 'daqio/fcio';
import fc from 'fast-check';
import * as make from '../support/fcio.mjs';
import { scratch } from '../support/files.mjs';
import { bytesOfRun, check, current, quiet, readAll, rowsOf, runs, simulated } from '../support/runs.mjs';

const row = [1, 2, 3, 4, 5, 6];
const sound = make.event([row, row]);

test('a file that is cut at any byte gives exactly its whole records', () => {
  const pulses = { flags: [1], amplitudes: [2], times: [3] };
  const records = [
    sound,
    make.sparseEvent([1], [row]),
    make.status([[0, 1]]),
    make.eventHeader([0], [[7, 8]]),
    make.recEvent([0, 1], pulses),
    sound,
  ];
  const bytes = make.stream(make.config(), ...records);
  const ends = make
    .split(bytes)
    .slice(1)
    .map(({ end }) => end);
  const all = readAll(bytes);
  for (let size = ends[0]; size <= bytes.length; size++) {
    const path = scratch('cut.fcio', bytes.subarray(0, size));
    const whole = ends.filter((end) => end <= size);
    const damage = [];
    assert.deepEqual(readAll(path, { onDamage: (error) => damage.push(error) }), all.slice(0, whole.length));
    const cut = whole.at(-1) === size ? [] : [['ERR_DAQ_TRUNCATED', path, whole.at(-1), size - whole.at(-1)]];
    assert.deepEqual(
      damage.map(({ code, path, offset, lost_bytes }) => [code, path, offset, lost_bytes]),
      cut,
    );
    const batches = scan(path, { fields: ['fpga_energy'], ...quiet });
    const traces = all.slice(0, whole.length).reduce((sum, record) => sum + (record.num_traces ?? 0), 0);
    assert.deepEqual([[...batches].reduce((sum, { length }) => sum + length, 0), batches.damage], [traces, damage]);
  }
});

test('a cut end warns once with the bytes left, or throws with `strict`', async () => {
  const path = scratch('cut.fcio', make.stream(make.config(), sound, sound.subarray(0, 50)));
  const warned = once(process, 'warning');
  const io = fcio_open(path);
  assert.deepEqual([[...io.events].length, io.get_record(), io.damage.length], [1, false, 1]);
  assert.match((await warned)[0].message, /cut\.fcio: at byte \d+: .* 50 bytes left unread/);
  const strict = fcio_open(path, { strict: true });
  assert.ok(strict.get_record());
  assert.throws(() => strict.get_record(), { code: 'ERR_DAQ_TRUNCATED' });
  assert.throws(() => rowsOf(path, { fields: ['type'], strict: true }), { code: 'ERR_DAQ_TRUNCATED' });
});

test('cut compressed data gives whole records and says so', () => {
  const plain = simulated({ events: 2000 });
  const all = readAll(plain);
  for (const packed of [gzipSync(readFileSync(plain)), readFileSync(simulated({ events: 2000 }, 'run.zst'))]) {
    for (const size of [packed.length >> 1, packed.length - 2]) {
      const codes = [];
      const records = readAll(scratch('cut', packed.subarray(0, size)), { onDamage: ({ code }) => codes.push(code) });
      assert.ok(records.length > 300);
      assert.deepEqual([records, codes], [all.slice(0, records.length), ['ERR_DAQ_TRUNCATED']]);
    }
  }
});

const patched = (bytes, offset, value) =>
  Buffer.concat([bytes.subarray(0, offset), make.words(value), bytes.subarray(offset + 4)]);

const faults = {
  'a samples frame of the wrong length': [
    make.event([row]),
    'ERR_DAQ_CORRUPT',
    /traces frame has 12 bytes, but must have 24/,
  ],
  'a length that points past the end': [patched(sound, 88, 2 ** 31 - 1), 'ERR_DAQ_CORRUPT', /traces frame/],
  'a trace that the Config lacks': [make.sparseEvent([2], [row]), 'ERR_DAQ_CORRUPT', /trace_list entry is 2/],
  'a scope outside the traces': [
    make.eventHeader([], [], { type: 11, dead: [0, 0, 0, 0, 0, 1, 2] }),
    'ERR_DAQ_CORRUPT',
    /deadregion/,
  ],
  'pulses that do not add up': [
    make.recEvent([2, 0], { flags: [1, 1, 1], amplitudes: [1, 1, 1], times: [1, 1, 1] }),
    'ERR_DAQ_CORRUPT',
    /add up/,
  ],
  'a word below all tags': [make.words(-2e9), 'ERR_DAQ_CORRUPT', /should start here/],
  'a zeroed block': [Buffer.alloc(4096), 'ERR_DAQ_CORRUPT', /zeros/],
  'too many channels': [make.config({ adcs: 2401 }), 'ERR_DAQ_LIMIT', /adcs is 2401/],
  'too large an event': [make.config({ adcs: 2400, samples: 32768 }), 'ERR_DAQ_LIMIT', /values in an event/],
  'too large an unknown record': [make.words(-99, 2 ** 30), 'ERR_DAQ_LIMIT', /128 MiB/],
};

for (const [name, [fault, code, message]] of Object.entries(faults)) {
  test(`${name} is an error at its record, after those before it`, () => {
    const before = make.stream(make.config(), sound);
    const path = scratch('bad.fcio', Buffer.concat([before, fault, sound]));
    const io = fcio_open(path);
    assert.ok(io.get_record());
    for (let i = 0; i < 2; i++)
      assert.throws(() => io.get_record(), { name: 'DaqError', code, path, offset: before.length, message });
    const batches = scan(path, { fields: ['wf_max'] })[Symbol.iterator]();
    assert.equal(batches.next().value.length, 2);
    assert.throws(() => batches.next(), { code, offset: before.length });
  });
}

test('what is not FCIO says what it looks like instead', () => {
  const kinds = [
    ['', /empty/],
    ['time,energy\n1,2\n', /text/],
    [Buffer.from('\x89HDF\r\n\x1a\n\0\0\0\0\0\0', 'latin1'), /HDF5/],
    [Buffer.alloc(99), /zeros/],
  ];
  for (const [content, message] of kinds) {
    assert.throws(() => fcio_open(scratch('other', content)), { code: 'ERR_DAQ_FORMAT', offset: 0, message });
    assert.throws(() => rowsOf(scratch('other', content), { fields: ['type'] }), { code: 'ERR_DAQ_FORMAT', message });
  }
  assert.throws(() => fcio_open(make.stream(sound)), {
    code: 'ERR_DAQ_CORRUPT',
    offset: 68,
    message: /before any Config/,
  });
  assert.throws(() => fcio_open(tmpdir()), { code: 'EISDIR' });
  assert.throws(() => fcio_open(scratch('missing')), { code: 'ENOENT', message: /missing/ });
});

test('changed bytes give records or a DaqError, and never anything else', () => {
  const changes = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 });
  const property = fc.property(runs, fc.array(changes, { minLength: 8, maxLength: 8 }), (run, trials) => {
    const whole = bytesOfRun(run);
    for (const trial of trials) {
      const bytes = Buffer.from(whole);
      for (const [offset, value] of trial) bytes[offset % bytes.length] = value;
      try {
        for (const io = fcio_open(bytes, quiet); io.get_record();) current(io);
      } catch (error) {
        assert.ok(error instanceof DaqError && error.offset <= bytes.length, error);
      }
    }
  });
  check(property);
});
