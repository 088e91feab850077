// Which rows a scan gives and where they came from: where, collect, folders, and the earlier ORCA packets.
import assert from 'node:assert/strict';
import { copyFileSync, mkdirSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { scan, SCAN_FIELDS } from 'daqio/fcio';
import fc from 'fast-check';
import { parseWhere } from '../../dist/cli/pulse-options.js';
import { earlierFile, listeners } from '../support/earlier-orca.mjs';
import { split } from '../support/fcio.mjs';
import { scratch } from '../support/files.mjs';
import { check, rowsOf, runs, simulated, writeRun } from '../support/runs.mjs';

test('where keeps the rows that a filter in JavaScript keeps', () => {
  const names = ['event_index', 'trace_idx', 'pulser', 'fpga_time_nsec', 'fpga_energy', 'dead_time_nsec', 'wf_max'];
  const fields = [...names, 'life_time_sec', 'waveform'];
  const conditions = fc.array(fc.tuple(fc.constantFrom(...names), fc.nat(), fc.nat()), { minLength: 1, maxLength: 3 });
  const sharing = fc.record({
    threads: fc.integer({ min: 1, max: 3 }),
    chunkBytes: fc.integer({ min: 50, max: 4000 }),
    events: fc.constantFrom(undefined, [1, 9]),
  });
  let kept = 0;
  const property = fc.property(runs, conditions, sharing, (run, picks, options) => {
    const path = writeRun(run);
    const all = rowsOf(path, { fields, events: options.events });
    fc.pre(all.length > 0);
    const ends = (field, indices) => indices.map((i) => all[i % all.length][field]).sort((a, b) => Number(a - b));
    const where = Object.fromEntries(picks.map(([field, ...indices]) => [field, ends(field, indices)]));
    const passes = (row) => Object.entries(where).every(([name, [low, high]]) => row[name] >= low && row[name] <= high);
    const expected = all.filter(passes);
    kept += expected.length;
    assert.deepEqual(rowsOf(path, { fields, where, ...options }), expected);
    const waveforms = expected.map(({ waveform }) => ({ waveform }));
    assert.deepEqual(rowsOf(path, { fields: ['waveform'], where, ...options }), waveforms);
  });
  check(property, 80);
  assert.ok(kept > 200);
});

test('where takes pulse fields, open ends and exact times, and NaN passes no range', () => {
  const path = simulated({ events: 200, samples: 1836 });
  const fields = ['unix_time_utc_nsec', 'trapEmax', 'tp_10'];
  const all = rowsOf(path, { fields });
  const time = all[30].unix_time_utc_nsec;
  for (const [where, passes] of [
    [{ trapEmax: [2000, Infinity] }, (row) => row.trapEmax >= 2000],
    [{ tp_10: [-Infinity, Infinity] }, (row) => !Number.isNaN(row.tp_10)],
    [{ unix_time_utc_nsec: [time + 1n, Infinity] }, (row) => row.unix_time_utc_nsec > time],
  ]) {
    const expected = all.filter(passes);
    assert.ok(expected.length > 0 && expected.length < all.length);
    assert.deepEqual(rowsOf(path, { fields, where }), expected);
    assert.equal(rowsOf(path, { fields: ['type'], where }).length, expected.length);
  }
  for (const where of [{ wf_mx: [0, 1] }, { waveform: [0, 1] }, { wf_max: [1] }, { wf_max: [2, 1] }, 'wf_max > 5']) {
    assert.throws(() => scan(path, { fields, where }), /where\S* must be/);
  }
});

test('--where takes open ends and single values, and a second range narrows the first', () => {
  const texts = ['trapEmax=2e3:', 'bl_mean=:-1.5', 'type=1', 'trapEmax=:9000', 'fpga_time_nsec=9007199254740993:inf'];
  assert.deepEqual(
    texts.reduce((earlier, text) => parseWhere(text, earlier), undefined),
    { trapEmax: [2000, 9000], bl_mean: [-Infinity, -1.5], type: [1, 1], fpga_time_nsec: [9007199254740993n, Infinity] },
  );
  for (const text of ['trapEmax>5', 'trapEmax=', 'trapEmax=5-9', 'trapEmax=9:5', 'energy=1:', 'waveform=1:']) {
    assert.throws(() => parseWhere(text), { code: 'commander.invalidArgument' }, text);
  }
});

test('collect gives all rows in one batch, and says which file and stream each is from', async () => {
  const paths = [simulated({ events: 3000, streamid: 11 }), simulated({ events: 7, streamid: 0x20002 }, 'b.zst')];
  const fields = ['file', 'streamid', 'rawid', 'fpga_time_nsec', 'waveform'];
  const expected = rowsOf(paths, { fields });
  for (const reuse of [false, true]) {
    const all = await scan(paths, { fields, reuse }).collect();
    assert.deepEqual([all.length, all.paths, all.columns.waveform.shape], [9021, paths, [9021, 40]]);
    assert.deepEqual(
      [...all.columns.waveform.data],
      expected.flatMap((row) => row.waveform),
    );
    for (const field of fields.slice(0, -1)) {
      assert.deepEqual(
        [...all.columns[field]],
        expected.map((row) => row[field]),
      );
    }
  }
  const origin = ({ file, streamid, rawid }) => [file, streamid, rawid];
  assert.deepEqual(origin(expected[0]), [0, 11, 11_435_200]);
  assert.deepEqual(origin(expected.at(-1)), [1, 0x20002, 2_435_202]);
  assert.equal((await scan(paths, { fields, where: { file: [1, 1] } }).collect()).length, 21);
  const none = await scan(paths, { fields, channels: [9] }).collect();
  assert.deepEqual([none.length, none.columns.rawid, none.columns.waveform.shape[0]], [0, new Float64Array(), 0]);
  await assert.rejects(scan([paths[1], simulated({ samples: 9 })], { fields }).collect(), /do not fit one matrix/);
});

test('a folder stands for its files, and a file that is named twice gets a warning', async () => {
  const [folder, path] = [scratch('runs'), simulated()];
  mkdirSync(folder);
  const paths = ['run9.fcio', 'run10.fcio'].map((name) => join(folder, name));
  for (const copy of paths) copyFileSync(path, copy);
  writeFileSync(join(folder, 'notes.txt'), 'A good run.\n');
  const warnings = [];
  const options = { fields: ['file'], onWarning: (message) => warnings.push(message) };
  const all = await scan(folder, options).collect();
  assert.deepEqual([all.paths, all.length, all.columns.file.at(-1), warnings], [paths, 300, 1, []]);
  assert.equal((await scan([path, path], options).collect()).length, 300);
  assert.match(warnings.join(), /named twice/);
  assert.deepEqual([...scan([], options)], []);
});

test('the earlier ORCA packets give a row for each packet, however the file is shared out', () => {
  const fields = ['streamid', 'eventnumber', 'trace_idx', 'card_address', 'fpga_baseline', 'waveform'];
  for (const [events, samples] of [
    [60, 20],
    [12, 30000],
  ]) {
    const { bytes, expected } = earlierFile({ events, samples, cards: listeners });
    const path = scratch('earlier.orca', bytes);
    const rows = expected.flatMap(({ streamid, list, addresses, rows }, eventnumber) =>
      list.map((trace_idx, i) => ({ streamid, eventnumber, trace_idx, card_address: addresses[i], row: rows[i] })),
    );
    const pick = ({ streamid, eventnumber, trace_idx, card_address }) => [
      streamid,
      eventnumber,
      trace_idx,
      card_address,
    ];
    for (const options of [{ threads: 1 }, { threads: 3, chunkBytes: 50 * samples }, { channels: [1, 2] }]) {
      const wanted = rows.filter(({ trace_idx }) => options.channels?.includes(trace_idx) ?? true);
      const actual = rowsOf(path, { fields, ...options });
      assert.ok(wanted.length > 10);
      assert.deepEqual(actual.map(pick), wanted.map(pick));
      assert.ok(actual.every(({ waveform }, i) => waveform.every((sample, k) => sample === wanted[i].row[k + 2])));
      assert.deepEqual(rowsOf(path, { fields: fields.slice(0, 4), ...options }).map(pick), wanted.map(pick));
    }
    const everything = { fields: SCAN_FIELDS.filter((field) => field !== 'waveform'), onWarning() {} };
    assert.deepEqual(rowsOf(path, { ...everything, chunkBytes: 7 * samples }), rowsOf(bytes, everything));
  }
});

test('a file that shrinks during a scan is truncated, on any number of threads', () => {
  for (const run of [{ events: 4000 }, { events: 40, channels: 40, samples: 4000 }]) {
    const original = simulated(run);
    const { size } = statSync(original);
    const records = split(readFileSync(original));
    // One cut is behind the scan, one lies between two records, and one inside a record.
    for (const cut of [100, records.at(-3).start, Math.floor(0.9 * size) + 1]) {
      for (const threads of [1, 2, 4]) {
        for (const field of ['wf_max', 'eventnumber', 'fpga_energy']) {
          const path = scratch('shrinking.fcio');
          copyFileSync(original, path);
          const batches = scan(path, { fields: [field], threads, chunkBytes: size >> 6, strict: true });
          const loop = () => {
            for (const batch of batches) truncateSync(batch.path, cut);
          };
          assert.throws(loop, { code: 'ERR_DAQ_TRUNCATED', path }, `${field} at ${cut} on ${threads} threads`);
          rmSync(path);
        }
      }
    }
  }
});
