import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { fcio_open } from 'daqio/fcio';
import fc from 'fast-check';
import * as make from '../support/fcio.mjs';
import { scratch } from '../support/files.mjs';
import { bytesOfRun, check, quiet, runs, simulated } from '../support/runs.mjs';

function stateOf(io) {
  const { event, config, status, fsp, offset, event_index, streamid } = io;
  return JSON.stringify({ event, config, status, fsp, offset, event_index, streamid, read: io.read_bytes() });
}

function assertSeeks(source, targets) {
  const inOrder = fcio_open(source);
  const states = Array.from(inOrder.events, () => stateOf(inOrder));
  const io = fcio_open(source);
  for (const n of states.length > 0 ? targets.map((target) => target % states.length) : []) {
    io.seek(n);
    assert.equal(stateOf(io), states[n]);
    const events = io.events[Symbol.iterator]();
    for (const expected of states.slice(n, n + 3)) assert.equal(events.next().done || stateOf(io), expected);
  }
}

test('a seek forward or back leaves the state that reading up to there does', () => {
  const property = fc.property(runs, runs, fc.array(fc.nat(), { minLength: 6 }), (first, second, targets) => {
    const [one, other] = [first, second].map(bytesOfRun);
    assertSeeks(scratch('runs.fcio', Buffer.concat([one, other])), targets);
    assertSeeks(scratch('run.orca', make.orca({ 1: one, 2: other })), targets);
    assertSeeks(one, targets);
  });
  check(property, 15);
});

test('seeks across the places that the index keeps give the right dead time', async () => {
  for (const shape of [
    { events: 9000, channels: 1, samples: 900 },
    { events: 60, channels: 30, samples: 5000 },
  ]) {
    const path = simulated({ ...shape, deadFraction: 0.3 });
    const times = Array.from(fcio_open(path).events, (event) => event.life_time_nsec[0]);
    const io = fcio_open(path);
    for (const share of [0.99, 0.01, 0.5, 0.75, 0.26, 0]) {
      const n = Math.floor(share * shape.events);
      await io.seekAsync(n);
      assert.deepEqual([io.event.eventnumber, io.event.life_time_nsec[0]], [n, times[n]]);
    }
  }
});

test('a seek that cannot be done says why, and leaves the reader where it was', async () => {
  const io = fcio_open(scratch('cut.fcio', readFileSync(simulated()).subarray(0, -2500)), quiet);
  io.seek(7);
  assert.throws(() => io.seek(50), { name: 'RangeError', message: /n must be below the \d+ events/ });
  await assert.rejects(io.seekAsync(50), RangeError);
  assert.throws(() => io.seek(-1), RangeError);
  assert.equal([...io.events].length, io.event_index + 1 - 7);
  io.seek(0);
  assert.equal(io.event.eventnumber, 0);
  assert.throws(() => fcio_open(simulated({}, 'run.gz')).seek(1), /needs a plain file/);
});

test('joined runs each show their own ORCA header and software trigger, in order and after a seek', () => {
  const files = [true, false].map((fsp, run) =>
    make.orca({ 1: readFileSync(simulated({ events: 2, fsp })) }, { extra: `<key>run</key><integer>${run}</integer>` }),
  );
  const io = fcio_open(scratch('joined.orca', Buffer.concat(files)));
  const shown = () => `${io.orca_header.run} ${io.fsp !== undefined}`;
  const expected = ['0 true', '0 true', '1 false', '1 false'];
  assert.deepEqual(Array.from(io.events, shown), expected);
  for (const n of [0, 3, 1, 2]) {
    io.seek(n);
    assert.equal(shown(), expected[n]);
  }
});
