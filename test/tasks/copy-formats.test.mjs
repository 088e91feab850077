// summarise, check and copy on ORCA's earlier packets, on Rogue's legacy format, and on bzip2 and xz.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { check, summarise } from 'daqio';
import { fcio_open } from 'daqio/fcio';
import { earlierFile, listeners } from '../support/earlier-orca.mjs';
import { scratch } from '../support/files.mjs';
import { configRecord, payload, record } from '../support/rogue.mjs';
import { quiet, simulated } from '../support/runs.mjs';
import { copied } from './support.mjs';

const eventsIn = (bytes) =>
  Array.from(fcio_open(bytes, { strict: true }).events, ({ timestamp, trace_list, trace }) => ({
    timestamp: [...timestamp],
    traces: Array.from(trace_list, (index, i) => [index, ...trace.row(i)]),
  }));

const asRead = ({ timestamp, list, rows }) => ({
  timestamp,
  traces: list.map((index, i) => [index, ...rows[i].slice(2)]),
});

for (const hasConfig of [true, false]) {
  const { bytes, expected } = earlierFile({ events: 400, samples: 300, cards: listeners, hasConfig });
  const all = expected.map(asRead);

  test(`earlier ORCA packets, ${hasConfig ? 'with' : 'without'} a config packet, are copied whole or in part`, async () => {
    assert.ok((await copied(bytes)).bytes.equals(bytes));
    assert.deepEqual(eventsIn((await copied(bytes, { events: [5, 300] })).bytes), all.slice(5, 300));
    for (const name of ['out.fcio', 'out.orca']) {
      const { path, result } = await copied(bytes, { streamid: 2, events: [1] }, name);
      assert.deepEqual([(await summarise(path)).format, result.events], [name.slice(4), 199]);
      assert.deepEqual(
        eventsIn(path),
        expected
          .filter(({ streamid }) => streamid === 2)
          .slice(1)
          .map(asRead),
      );
    }
    const thinned = all.map((event) => ({ ...event, traces: event.traces.filter(([index]) => index === 1) }));
    const { path, warnings } = await copied(bytes, { channels: [1] });
    assert.deepEqual(
      eventsIn(path),
      thinned.filter(({ traces }) => traces.length > 0),
    );
    assert.match(warnings.join(), /dead time is too low/);
    await assert.rejects(copied(bytes, { headersOnly: true }), /add --stream/);
    const headers = await summarise((await copied(bytes, { headersOnly: true, streamid: 1 })).path);
    assert.deepEqual(headers.records, { Config: 1, EventHeader: 200 });
  });
}

test('earlier ORCA packets have the same summary as the plain FCIO that is made of them', async () => {
  const { bytes } = earlierFile({ events: 30, samples: 20 });
  const [orca, plain] = [await summarise(bytes), await summarise((await copied(bytes, { streamid: 1 })).path)];
  assert.deepEqual([orca.events, orca.dead_time_sec > 0, orca.streams], [30, true, plain.streams]);
});

test('a truncated end and damage in earlier ORCA packets lose only the traces that they touch', async () => {
  const { bytes, expected } = earlierFile({ events: 30, samples: 20 });
  const [lost] = expected[9].packets;
  const at = bytes.indexOf(lost);
  for (const [input, code, saved] of [
    [bytes.subarray(0, at + 30), 'ERR_DAQ_TRUNCATED', bytes.subarray(0, at)],
    [
      Buffer.from(bytes).fill(0xee, at, at + 12),
      'ERR_DAQ_CORRUPT',
      Buffer.concat([bytes.subarray(0, at), bytes.subarray(at + lost.length)]),
    ],
  ]) {
    const { damage, lost_bytes } = await check(input);
    assert.deepEqual(
      [damage.map((error) => [error.code, error.offset]), lost_bytes],
      [[[code, at]], input.length - saved.length],
    );
    assert.ok((await copied(input, { recover: true })).bytes.equals(saved));
  }
});

test('--raw gives the payloads alone', async () => {
  const payloads = [payload(10), payload(0), payload(300_001, 1), payload(7, 2)];
  const bytes = Buffer.concat([configRecord('a: 1\n'), ...payloads.map((data, i) => record(data, { channel: i & 2 }))]);
  assert.deepEqual((await copied(bytes, { raw: true, configChannel: 1 })).bytes, Buffer.concat(payloads));
  assert.deepEqual((await copied(bytes, { raw: true, channels: [2] })).bytes, Buffer.concat(payloads.slice(2)));
  await assert.rejects(copied(simulated(), { raw: true }), /--raw is for Rogue/);
});

for (const program of ['bzip2', 'xz']) {
  const pack = (input) => spawnSync(program, ['-1'], { input, maxBuffer: 2 ** 26 }).stdout;

  test(`${program} input is summarised, checked and copied`, { skip: !pack('') && `it needs ${program}` }, async () => {
    const rogue = Buffer.concat(Array.from({ length: 300 }, (_, i) => record(payload(1000, i))));
    for (const bytes of [
      readFileSync(simulated({ events: 900 })),
      earlierFile({ events: 200, samples: 300 }).bytes,
      rogue,
    ]) {
      const packed = pack(bytes);
      const path = scratch('packed', packed);
      assert.deepEqual(await summarise(path), { ...(await summarise(bytes)), path, compression: program });
      assert.ok((await copied(path)).bytes.equals(bytes));
      const damaged = Buffer.from(packed).fill(0xff, packed.length >> 1, (packed.length >> 1) + 50);
      for (const input of [damaged, packed.subarray(0, packed.length >> 1)]) {
        const { ok, lost_bytes } = await check(input, quiet);
        assert.deepEqual([ok, lost_bytes > 0], [false, true]);
      }
    }
  });
}
