import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { check as checkRun, summarise } from 'daqio';
import { estimatePulse, fcio_open } from 'daqio/fcio';
import fc from 'fast-check';
import { earlierFile } from '../support/earlier-orca.mjs';
import * as make from '../support/fcio.mjs';
import { daqio, scratch } from '../support/files.mjs';
import { bytesOfRun, check, readAll, rowsOf, runs, simulated } from '../support/runs.mjs';
import { copied, numbered } from './support.mjs';

const path = simulated({ events: 3000, samples: 16, deadFraction: 0.2, fsp: true });
const run = readFileSync(path);
const high = { fpga_energy: [10_000, Infinity] };
const isHigh = (event) => event.fpga_energy.some((energy) => energy >= 10_000);
const eventsOf = (source, options) => readAll(source, options).filter((record) => record.trace_list);
const measured = ({ tag, timestamp, trace_list, theader, trace }) => ({ tag, timestamp, trace_list, theader, trace });

test('it keeps the matching events whole, with their FSPEvents and every Status', async () => {
  const records = readAll(run);
  const isKept = (record, i) => (record.tag === 3 ? isHigh(record) : record.tag !== 9 || isHigh(records[i + 1]));
  const shown = (record) => (record.tag === 3 ? measured(record) : record);
  const expected = records.filter(isKept).map(shown);
  assert.ok(expected.length > 100 && expected.length < records.length / 2);
  for (const input of [path, run, scratch('in.gz', gzipSync(run)), make.orca({ 1: run })]) {
    const { bytes } = await copied(input, { where: high });
    assert.deepEqual(readAll(bytes, { strict: true }).map(shown), expected);
  }
});

test('it agrees with scan, together with events, channels, streams and recovery', async () => {
  const orca = make.orca({ 1: run, 2: readFileSync(simulated({ events: 500, streamid: 2, seed: 2 })) });
  for (const [input, options] of [
    [path, { events: [700, 2000] }],
    [path, { channels: [1] }],
    [orca, { events: [100, 1500] }],
    [orca, { streamid: 2 }],
    [Buffer.from(run).fill(0xee, 4e5, 6e5), { recover: true }],
  ]) {
    const rows = rowsOf(input, { ...options, where: high, fields: ['fpga_time_nsec'] });
    const { bytes, result } = await copied(input, { ...options, where: high });
    const times = Array.from(fcio_open(bytes).events, (event) => event.fpga_time_nsec);
    assert.deepEqual([times, result.events > 10], [[...new Set(rows.map((row) => row.fpga_time_nsec))], true]);
  }
});

test('the dead time between any two kept events stays true', async () => {
  const { bytes, warnings } = await copied(path, { where: high });
  const sinceFirst = (events) => events.map((event) => event.dead_time_nsec[0] - events[0].dead_time_nsec[0]);
  assert.deepEqual(sinceFirst(eventsOf(bytes)), sinceFirst(eventsOf(run).filter(isHigh)));
  const [part, whole] = [await summarise(bytes), await summarise(run)];
  assert.ok(Math.abs(part.dead_fraction - whole.dead_fraction) < 0.005 && whole.dead_fraction > 0.15);
  assert.match(warnings.join(), /from its first event to its last/);
});

test('so it does for cards that trigger on their own, and for windows that lie in the future', async () => {
  const clock = (ticks) => [Math.floor(ticks / 25e7), ticks % 25e7];
  const step = fc.record({
    card: fc.nat(1),
    keep: fc.boolean(),
    gap: fc.integer({ min: 1, max: 1e8 }),
    ahead: fc.option(fc.integer({ min: 1, max: 2e8 })),
  });
  await check(
    fc.asyncProperty(fc.array(step, { minLength: 1, maxLength: 60, size: 'max' }), async (steps) => {
      // Long after all windows, each card has two more events.
      const last = [0, 1, 0, 1].map((card) => ({ card, keep: true, gap: 1e10, ahead: null }));
      const first = [0, 1].map((card) => ({ card, keep: true, gap: 1, ahead: null }));
      const windows = [
        [0, 5],
        [0, 5],
      ];
      let now = 10;
      const events = [...first, ...steps, ...last].map(({ card, keep, gap, ahead }, number) => {
        const start = Math.max(now, windows[card][1]) + 1;
        if (ahead) windows[card] = [start, start + ahead];
        now += gap;
        const [pps, ticks] = clock(now);
        const dead = [...windows[card].flatMap(clock), 249999999, 6 * card, 6];
        return make.eventHeader([6 * card], [[0, Number(keep)]], { type: 11, number, pps, ticks, dead });
      });
      const input = make.stream(make.config({ adcs: 12 }), ...events);
      const { bytes, warnings } = await copied(input, { where: { fpga_energy: [1, 1] } });
      const atEnd = (source) =>
        eventsOf(source)
          .slice(-4)
          .map((event) => [event.dead_time_nsec, event.life_time_nsec]);
      assert.deepEqual(atEnd(bytes), atEnd(input));
      assert.doesNotMatch(warnings.join(), /too low/);
    }),
    50,
  );
});

test('a condition that all events meet changes no byte', async () => {
  const { bytes, warnings } = await copied(path, { where: { fpga_energy: [0, Infinity] } });
  assert.deepEqual([bytes.equals(run), warnings], [true, []]);
});

test('records of every kind give a valid file with the matching events', async () => {
  await check(
    fc.asyncProperty(runs, async (records) => {
      const input = bytesOfRun(records);
      const { bytes } = await copied(input, { where: { trace_idx: [2, 3] } });
      const expected = eventsOf(input).filter((event) => event.trace_list.some((trace) => trace === 2 || trace === 3));
      assert.deepEqual([eventsOf(bytes).map(measured), (await checkRun(bytes)).ok], [expected.map(measured), true]);
    }),
    20,
  );
});

test('where dead time cannot stay true, a warning says so', async () => {
  const damaged = Buffer.from(run).fill(0xee, 4e5, 6e5);
  const afterReset = Buffer.concat([
    run,
    ...make
      .split(run)
      .filter(({ tag }) => tag === 3)
      .map(({ bytes }) => bytes),
  ]);
  const earlier = earlierFile({ events: 30, samples: 4 }).bytes;
  const someEvents = { trace_idx: [0, 0] };
  for (const [input, options, isTrue] of [
    [damaged, { recover: true }, false],
    [damaged, { recover: true, where: high }, false],
    [afterReset, { where: high }, false],
    [earlier, { where: someEvents }, false],
    [earlier, { where: someEvents, streamid: 1 }, true],
  ]) {
    const { warnings } = await copied(input, options);
    assert.deepEqual([warnings.length, /dead time is too low/.test(warnings[0])], [1, !isTrue]);
  }
});

test('the command takes --where and --pulse, and refuses what it cannot do', async () => {
  const input = simulated({ events: 300, samples: 1836 });
  const pulse = await estimatePulse(input);
  const out = scratch('high.fcio');
  const flags = ['--where', 'trapEmax=5000:', '--where', 'trace_idx=:1'];
  assert.equal(
    daqio(['copy', input, out, ...flags, '--pulse', scratch('pulse.json', JSON.stringify(pulse))]).status,
    0,
  );
  const rows = rowsOf(input, {
    fields: ['eventnumber'],
    pulse,
    where: { trapEmax: [5000, Infinity], trace_idx: [0, 1] },
  });
  assert.ok(rows.length > 10);
  assert.deepEqual(
    eventsOf(out).map((event) => event.eventnumber),
    [...new Set(rows.map((row) => row.eventnumber))],
  );
  assert.match((await copied(run, { where: { trace_idx: [9, 9] } })).warnings.join(), /no event matches/);
  await assert.rejects(copied('-', { where: high }), /reads its input twice/);
  await assert.rejects(copied(numbered(1), { where: high }), /--where is for FCIO/);
  await assert.rejects(copied(run, { pulse }), /no condition/);
});
