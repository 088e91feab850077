import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fcio_open } from 'daqio/fcio';
import fc from 'fast-check';
import * as make from '../support/fcio.mjs';
import { check, readAll, runs, writeRun } from '../support/runs.mjs';

const row = [0, 0, 0];
const oneSample = make.config({ samples: 1 });
const timesOf = (event) =>
  ['dead_interval', 'dead_time', 'run_time', 'life_time'].map((name) => Number(event[`${name}_nsec`][0]));

test('a window counts once, and only when it is past', () => {
  const event = (ticks, start, stop) => make.event([row, row], { ticks, dead: [0, start, 0, stop, 0] });
  const io = fcio_open(
    make.stream(oneSample, event(100, 0, 50), event(200, 250, 300), event(400, 250, 300), event(500, 250, 300)),
  );
  const expected = [
    [0, 0, 200, 200],
    [0, 0, 600, 600],
    [200, 200, 1400, 1200],
    [0, 200, 1800, 1600],
  ];
  assert.deepEqual(Array.from(io.events, timesOf), expected);
});

test('without `extended`, dead time is an error and not zeros', () => {
  const [event] = fcio_open(make.stream(oneSample, make.event([row, row])), { extended: false }).events;
  assert.throws(() => event.dead_time_sec, /extended: false/);
  assert.ok(!('dead_time_sec' in event.toJSON()));
});

/** The rule, trace by trace and with no short cuts. */
function step(traces, { tag, type, deadregion: dead, fpga_time_nsec }) {
  const [now, start, stop] = [Number(fpga_time_nsec), dead[0] * 1e9 + dead[1] * 4, dead[2] * 1e9 + dead[3] * 4];
  const scope = type === 11 && tag !== 3 ? traces.slice(dead[5], dead[5] + dead[6]) : traces;
  if (scope.some((trace) => trace.enabled === -1)) {
    const enabled = start === 0 && stop > 0 ? stop : start === 0 || start > now ? now : undefined;
    for (const trace of scope) trace.enabled = enabled ?? trace.enabled;
  }
  for (const trace of scope) {
    if (start > 0 && stop > trace.lastStop) trace.queue.push([start, (trace.lastStop = stop)]);
    trace.interval = 0;
    while (trace.queue[0]?.[1] < now + 4) {
      const [from, to] = trace.queue.shift();
      trace.dead += trace.interval = to - from;
    }
  }
  for (const trace of traces) trace.run = now - trace.enabled;
}

test('dead time follows the rule for every trace, with scopes, Configs and RecEvents', () => {
  const fresh = (length) =>
    Array.from({ length }, () => ({ enabled: -1, lastStop: 0, queue: [], interval: 0, dead: 0, run: 0 }));
  const property = fc.property(runs, (run) => {
    let ofEvents, ofRecEvents;
    for (const record of readAll(writeRun(run))) {
      if (record.tag === 1) [ofEvents, ofRecEvents] = [fresh(record.tracemap.length), fresh(record.tracemap.length)];
      if (!record.deadregion) continue;
      const traces = record.tag === 5 ? ofRecEvents : ofEvents;
      step(traces, record);
      const shown = (record.trace_list ?? [...record.channel_pulses.keys()]).map((trace) => traces[trace]);
      assert.deepEqual(
        record.dead_interval_nsec,
        shown.map(({ interval }) => String(interval)),
      );
      assert.deepEqual(
        record.life_time_nsec,
        shown.map(({ run, dead }) => String(run - dead)),
      );
      assert.deepEqual(
        record.dead_time_sec,
        shown.map(({ dead }) => dead / 1e9),
      );
    }
  });
  check(property, 100);
});
