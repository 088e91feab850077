import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { Histogram, histogram } from 'daqio';
import { scratch } from '../support/files.mjs';
import { simulated, written } from './support.mjs';

const field = 'fpga_energy';
const a = simulated({ events: 400, sparse: true, deadFraction: 0.2 });
const b = simulated({ events: 100, seed: 2 }, 'b.fcio.zst');
const lifeOf = (run) => run.run_time_nsec - run.dead_time_nsec;
const secondsOf = async (path, options) =>
  (await histogram(path, { field, ...options })).channels.map((channel) => channel.life_time_sec);

/** Events of [number, second, deadregion, type], on two cards of one channel each. */
function runOf(events) {
  return written((writer) => {
    writer.putConfig({ adcs: 2, eventsamples: 1 });
    for (const [number, second, deadregion, type = 1] of events) {
      const trace_list = type === 11 ? [deadregion[5]] : [0];
      writer.putSparseEvent({ type, timestamp: [number, second, 0, 0], deadregion, trace_list, trace: [[1]] });
    }
  });
}

test('the live time of runs adds up, in files of their own or in one', async () => {
  const twice = scratch('twice.fcio', Buffer.concat([readFileSync(a.path), readFileSync(a.path)]));
  for (const channel of (await histogram([twice, b.path], { field })).channels) {
    assert.equal(channel.life_time_nsec, 2n * lifeOf(a) + lifeOf(b));
    assert.equal(channel.dead_time_nsec, 2n * a.dead_time_nsec + b.dead_time_nsec);
    assert.equal(channel.rate_hz, channel.entries / channel.life_time_sec);
  }
});

test('ranges of events add up to the whole', async () => {
  const ranges = [[0, 1], [1, 170], [170, 170], [170]];
  const parts = await Promise.all(ranges.map((events) => histogram(a.path, { field, events })));
  assert.deepEqual(Histogram.merge(parts), await histogram(a.path, { field }));
});

test('a channel with no pulse was live too', async () => {
  const path = runOf([
    [0, 3, [0, 0, 1, 0, 0]],
    [1, 9, [4, 0, 6, 0, 0]],
  ]);
  assert.deepEqual(await secondsOf(path), [6, 6]);
  assert.deepEqual(await secondsOf(path, { channels: [1] }), [6]);
});

test('cards that trigger on their own have their own live time', async () => {
  const path = runOf([
    [0, 3, [0, 0, 1, 0, 0, 0, 1], 11],
    [0, 4, [0, 0, 2, 0, 0, 1, 1], 11],
    [1, 30, [5, 0, 9, 0, 0, 1, 1], 11],
    [1, 11, [0, 0, 1, 0, 0, 0, 1], 11],
  ]);
  assert.deepEqual(await secondsOf(path), [10, 24]);
});

test('a file that starts in mid-run counts from its first event', async () => {
  for (const window of [
    [0, 0, 1, 0, 0],
    [50, 0, 51, 0, 0],
  ]) {
    assert.deepEqual(
      await secondsOf(
        runOf([
          [700, 100, window],
          [701, 105, window],
        ]),
      ),
      [5, 5],
    );
  }
});

test('a clock that starts anew takes no time away', async () => {
  assert.deepEqual(
    await secondsOf(
      runOf([
        [0, 100],
        [1, 105],
        [0, 1],
        [1, 3],
      ]),
    ),
    [7, 7],
  );
});

test('the time of events that damage took is left out', async () => {
  const bytes = readFileSync(runOf(Array.from({ length: 100 }, (_, i) => [i, i + 1])));
  const path = scratch('damaged.fcio', bytes.fill(0xee, bytes.length >> 2, bytes.length >> 1));
  const [channel] = (await histogram(path, { field, recover: true, onDamage() {} })).channels;
  assert.ok(channel.entries < 80);
  assert.equal(channel.life_time_sec, channel.entries - 2);
});
