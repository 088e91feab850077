import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { fcio_open, scan } from 'daqio/fcio';
import fc from 'fast-check';
import * as make from '../support/fcio.mjs';
import { scratch } from '../support/files.mjs';
import { payload } from '../support/rogue.mjs';
import { bytesOfRun, check, quiet, readAll, rowsOf, runs, sections, simulated } from '../support/runs.mjs';

const recovering = { recover: true, ...quiet };

function recover(bytes, options) {
  const io = fcio_open(scratch('damaged.fcio', bytes), { ...recovering, ...options });
  const opened = io.offset + io.bytes.length;
  const records = Array.from(io.tags, (tag) => ({ tag, start: io.offset, bytes: Buffer.from(io.bytes) }));
  io.close();
  return { opened, records, damage: io.damage };
}

/** Each puts `inserted` in the place of `removed` bytes. */
const injuries = fc
  .record({ at: fc.nat(), size: fc.integer({ min: 1, max: 900 }), seed: fc.nat() })
  .chain(({ at, size, seed }) =>
    fc.constantFrom(
      { at, removed: size, inserted: Buffer.alloc(size) },
      { at, removed: size, inserted: payload(size, seed) },
      { at, removed: 0, inserted: payload(size, seed) },
      { at, removed: size, inserted: Buffer.alloc(0) },
    ),
  );

/** Damages what follows the first Config, and tells where each untouched record now starts. */
function injure(bytes, firstByte, { at, removed, inserted }) {
  const from = firstByte + (at % (bytes.length - firstByte + 1));
  const damaged = Buffer.concat([bytes.subarray(0, from), inserted, bytes.subarray(from + removed)]);
  const moved = (start, end) =>
    end <= from ? start : start >= from + removed ? start - removed + inserted.length : undefined;
  return { damaged, moved };
}

function assertRecovers(bytes, pieces, firstByte, injury, options) {
  const { damaged, moved } = injure(bytes, firstByte, injury);
  const { opened, records, damage } = recover(damaged, options);
  const untouched = pieces.filter(({ start, end }) => moved(start, end) !== undefined);
  for (const { tag, start, end, bytes: own } of untouched) {
    const found = records.find((record) => record.start === moved(start, end));
    assert.ok(found?.bytes.subarray(0, own.length).equals(own), `the record with tag ${tag} at ${start} is lost`);
  }
  // Nothing is invented: any other record starts where a damaged one did.
  for (const { start } of records)
    assert.ok(
      pieces.some(
        (piece) =>
          start === piece.start ||
          start === moved(piece.start + 3, piece.start + 4) - 3 ||
          start === moved(piece.start, piece.end),
      ),
      `invented at ${start}`,
    );
  for (const { offset, lost_bytes } of damage) {
    assert.ok(!records.some(({ start }) => start >= offset && start < offset + lost_bytes));
  }
  return { damaged, opened, records, damage };
}

test('every record that the damage did not touch comes back, and each other byte is listed as lost', () => {
  const property = fc.property(
    sections,
    fc.array(injuries, { minLength: 10, maxLength: 10 }),
    fc.integer({ min: 1, max: 3000 }),
    (run, trials, buffersize) => {
      const bytes = bytesOfRun(run);
      const [, , config, ...pieces] = make.split(bytes);
      for (const injury of trials) {
        const { damaged, opened, records, damage } = assertRecovers(bytes, pieces, config.end, injury, { buffersize });
        const accounted = [...records.map((record) => record.bytes.length), ...damage.map((error) => error.lost_bytes)];
        assert.equal(
          accounted.reduce((a, b) => a + b, opened),
          damaged.length,
        );
      }
    },
  );
  check(property, Number(process.env.RUNS ?? 40));
});

test('in an ORCA file, every packet that the damage did not touch comes back', () => {
  const property = fc.property(sections, fc.array(injuries, { minLength: 10, maxLength: 10 }), (run, trials) => {
    const [first, ...packets] = make.orcaPackets(bytesOfRun(run), 1);
    const start = Buffer.concat([make.orcaHeader(), first]);
    const bytes = Buffer.concat([start, ...packets]);
    const ends = packets.reduce((list, packet) => [...list, list.at(-1) + packet.length], [start.length]);
    const packetOf = (offset) => ({
      start: ends.findLast((end) => end <= offset),
      end: ends.find((end) => end > offset),
    });
    const sound = recover(bytes).records;
    for (const injury of trials) {
      const { damaged, moved } = injure(bytes, start.length, injury);
      const { records } = recover(damaged);
      for (const record of sound) {
        const packet = packetOf(record.start);
        const at = moved(packet.start, packet.end) + record.start - packet.start;
        if (at >= 0)
          assert.deepEqual(records.find((found) => found.start === at)?.bytes, record.bytes, `at ${record.start}`);
      }
    }
  });
  check(property, Number(process.env.RUNS ?? 20));
});

test('a cut run followed by another gives both', () => {
  const property = fc.property(sections, runs, fc.nat(), (first, second, cut) => {
    const [one, other] = [first, second].map(bytesOfRun);
    const configEnd = make.split(one)[2].end;
    const head = one.subarray(0, configEnd + (cut % (one.length - configEnd + 1)));
    const records = readAll(Buffer.concat([head, other]), recovering);
    const [before, after] = [readAll(scratch('head', head)), readAll(other)];
    assert.deepEqual(records.slice(-after.length), after);
    // The last frame of an FSPEvent is optional, so one that is cut there is whole only at the end of the input.
    const kept = records.length - after.length - 1;
    assert.ok(kept === before.length || (kept === before.length - 1 && before.at(-1).tag === 9));
    assert.deepEqual(records.slice(0, kept), before.slice(0, kept));
  });
  check(property, Number(process.env.RUNS ?? 40));
});

test('sound input gives the same with and without recovery', () => {
  check(
    fc.property(runs, (run) =>
      assert.deepEqual(readAll(bytesOfRun(run), { recover: true, onDamage: assert.fail }), readAll(bytesOfRun(run))),
    ),
    20,
  );
});

test('scan recovers the same rows and ranges as the reader, on any number of threads', () => {
  const bytes = readFileSync(simulated({ events: 200, sparse: true, fsp: true }));
  const property = fc.property(
    fc.array(injuries, { minLength: 1, maxLength: 4 }),
    fc.integer({ min: 200, max: 9000 }),
    (list, chunkBytes) => {
      const path = scratch(
        'damaged.fcio',
        list.reduce((soFar, injury) => injure(soFar, 1200, injury).damaged, bytes),
      );
      const io = fcio_open(path, recovering);
      const expected = Array.from(io.events, (event) => [...event.life_time_nsec]).flat();
      const batches = scan(path, { fields: ['life_time_nsec'], threads: 3, chunkBytes, ...recovering });
      assert.deepEqual(
        [[...batches].flatMap(({ columns }) => [...columns.life_time_nsec]), batches.damage],
        [expected, io.damage],
      );
    },
  );
  check(property, Number(process.env.RUNS ?? 40));
});

test('events whose Config is lost are not read by an earlier one of another shape', () => {
  const [one, other] = [simulated({ events: 5 }), simulated({ events: 5, samples: 41 })].map((path) =>
    readFileSync(path),
  );
  const damaged = Buffer.concat([one, other.fill(0, 0, 150), one]);
  assert.deepEqual(
    rowsOf(damaged, { fields: ['waveform'], ...recovering }).map(({ waveform }) => waveform.length),
    Array(30).fill(40),
  );
});

test('garbage before the first run is skipped, and garbage alone is not FCIO', () => {
  const bytes = readFileSync(simulated());
  const { records, damage } = recover(Buffer.concat([payload(5000), bytes]));
  assert.deepEqual([records.length, damage.map(({ offset, lost_bytes }) => [offset, lost_bytes])], [51, [[0, 5000]]]);
  assert.throws(() => recover(payload(5000)), { code: 'ERR_DAQ_FORMAT' });
});

test('without recovery, missing bytes are corrupt even where the next record passes for appended frames', () => {
  for (const samples of [40, 20_000]) {
    const event = make.sparseEvent([0], [Array(samples + 2).fill(7)]);
    const start = make.stream(make.config({ samples }), event);
    const corrupt = { code: 'ERR_DAQ_CORRUPT', offset: start.length };
    for (const rest of [
      [event.subarray(0, -4), event, event],
      [event.subarray(0, -80), start],
    ]) {
      const path = scratch('short.fcio', Buffer.concat([start, ...rest]));
      assert.throws(() => readAll(path), corrupt);
      assert.throws(() => rowsOf(path, { fields: ['eventnumber'] }), corrupt);
    }
  }
});

test('an appended frame that is empty is not damage', () => {
  const event = Buffer.concat([make.eventHeader([0], [[1, 2]]), make.frame([]), make.ints(3)]);
  const { records, damage } = recover(make.stream(make.config(), event, event));
  assert.deepEqual([records.map(({ bytes }) => bytes), damage], [[event, event], []]);
});
