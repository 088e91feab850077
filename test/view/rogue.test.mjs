import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { scratch } from '../support/files.mjs';
import { configRecord, payload, record, rogueFile } from '../support/rogue.mjs';
import { startViewer } from './support.mjs';

const COUNT = 20000;
const channelOf = (i) => (i % 1500 === 7 ? 9 : 0);
const records = Array.from({ length: COUNT }, (_, i) => [
  ...(i % 1000 === 0 ? [configRecord(`root:\n  Step: ${i / 1000}\n  Big: ${2n ** 70n}\n`)] : []),
  record(payload(20, i), { channel: channelOf(i), flags: i, error: Number(i === 3) }),
]).flat();

test('records of a split or compressed run come by position and by channel, with their config', async (t) => {
  const run = scratch('run.dat');
  writeFileSync(`${run}.1`, Buffer.concat(records.slice(0, 9000)));
  writeFileSync(`${run}.2`, Buffer.concat(records.slice(9000)));
  const viewer = await startViewer(t, [run, scratch('run.dat.gz', gzipSync(Buffer.concat(records)))]);
  for (const { get, finished } of [viewer.source(0), viewer.source(1)]) {
    const { count, configChan, channels } = await finished();
    assert.deepEqual([count, configChan], [COUNT, 1]);
    assert.deepEqual(channels[0], { channel: 0, records: COUNT - 14, bytes: 20 * (COUNT - 14), errors: 1 });
    for (const n of [COUNT - 1, 0, 999, 1000, 12345]) {
      const reply = await get('record', { n, from: 4 });
      assert.deepEqual(
        [reply.index, reply.flags, reply.payload],
        [n, n, payload(20, n).subarray(4).toString('base64')],
      );
      const values = Object.fromEntries(reply.config[0][1]);
      assert.deepEqual(values, { Step: String(Math.floor(n / 1000)), Big: String(2n ** 70n) });
    }
    for (const [channel, n, found] of [
      [9, 8, 1507],
      [9, COUNT - 1, 19507],
      [0, 15007, 15008],
    ]) {
      const all = Array.from({ length: COUNT }, (_, i) => i).filter((i) => channelOf(i) === channel);
      const at = all.indexOf(found);
      const { index, rows } = await get('record', { n, channel });
      assert.deepEqual([index, rows.map((row) => row.index)], [found, all.slice(Math.max(0, at - 25), at + 26)]);
    }
    await assert.rejects(get('record', { n: COUNT }), { status: 404 });
    await assert.rejects(get('record', { n: 10 * COUNT }), { status: 404 });
  }
});

test('a replay starts, stops, and runs to the end', async (t) => {
  const { get, state, stop } = await startViewer(t, [rogueFile(records)]);
  await get('replay', { rate: 10 }, { method: 'POST' });
  assert.ok((await state(({ replay }) => replay.frames > 0)).replay.isOpen);
  await get('replay', {}, { method: 'DELETE' });
  const { replay } = await get('state');
  assert.ok(!replay.isOpen && replay.frames < COUNT);

  await get('replay', { rate: 0 }, { method: 'POST' });
  assert.equal((await state((now) => !now.replay.isOpen)).replay.frames, COUNT);
  const last = await get('record', { n: 'latest', replay: 1 });
  assert.deepEqual([last.flags, last.config[0][1][0]], [COUNT - 1, ['Step', '19']]);

  await get('replay', { rate: 1 }, { method: 'POST' });
  assert.deepEqual(await stop(), { status: 0, stderr: '' });
});

test('a file of config alone shows it, and damage hides no record before it', async (t) => {
  const config = rogueFile([configRecord('root:\n  __proto__: [1, two]\n')]);
  const damaged = rogueFile([...records.slice(0, 6), Buffer.alloc(64)]);
  const [viewer, raw] = await Promise.all([
    startViewer(t, [config, damaged]),
    startViewer(t, [config, '--config-channel', 'none']),
  ]);
  assert.equal((await viewer.finished()).count, 0);
  assert.equal(JSON.stringify(await viewer.get('config')), '[["root",[["__proto__",[["[0]","1"],["[1]","two"]]]]]]');
  assert.equal((await raw.finished()).count, 1);
  assert.equal((await viewer.source(1).finished()).phase, 'failed');
  assert.equal((await viewer.source(1).get('record', { n: 4 })).rows.length, 5);
});
