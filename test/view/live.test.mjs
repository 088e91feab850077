import assert from 'node:assert/strict';
import { once } from 'node:events';
import { appendFileSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { test } from 'node:test';
import { fcio_open } from 'daqio/fcio';
import { freePort, scratch } from '../support/files.mjs';
import { configRecord, payload, record } from '../support/rogue.mjs';
import { simulated } from '../support/runs.mjs';
import { connectTo, startViewer } from './support.mjs';

const sum = (values) => values.reduce((a, b) => a + b, 0);

test('a peer is thinned and all its events are counted, while a browser reads nothing', async (t) => {
  const path = simulated({ events: 20000, channels: 2, samples: 200, fsp: true });
  const port = await freePort();
  const viewer = await startViewer(t, [`tcp://listen/${port}/127.0.0.1`, '--max-rate', 50]);
  assert.equal((await viewer.get('state')).phase, 'waiting');
  const stalled = connect(new URL(viewer.url).port, '127.0.0.1').pause();
  stalled.on('error', () => undefined).write('GET /main.js HTTP/1.1\r\nHost: localhost\r\n\r\n'.repeat(200));
  t.after(() => stalled.destroy());

  await once((await connectTo(port)).end(readFileSync(path)), 'finish');
  const { phase, count, setups, maxRate } = await viewer.finished();
  assert.deepEqual([phase, count, maxRate], ['done', 20000, 50]);
  const { counts, withoutEnergy, filled, events } = await viewer.get('spectrum', { setup: setups[0].id, channels: 0 });
  assert.ok(filled >= 1 && filled < events);
  assert.equal(sum(counts[0]) + withoutEnergy, filled);

  const latest = await viewer.get('event', { n: 'latest' });
  const io = fcio_open(path);
  io.seek(latest.index);
  assert.deepEqual(latest.waveforms[1].samples, [...io.event.trace.row(1)]);
  assert.equal((await viewer.get('event', { n: latest.index })).offset, io.offset);
  await assert.rejects(viewer.get('event', { n: 20000 }), /not among the few that are kept/);
  assert.deepEqual(await viewer.stop(), { status: 0, stderr: '' });
});

test('with --max-rate 0 a pipe fills the spectrum with all its events, and a cut end is told', async (t) => {
  const viewer = await startViewer(t, ['-', '--max-rate', 0]);
  viewer.child.stdin.end(Buffer.concat([readFileSync(simulated({ events: 500 })), Buffer.from([0xfd, 0xff])]));
  const { setups, damageCount } = await viewer.finished();
  assert.equal(damageCount, 1);
  assert.equal((await viewer.get('spectrum', { setup: setups[0].id, channels: 0 })).filled, 500);
});

test('growing files are followed from their first byte, and all of them can be browsed', async (t) => {
  const run = readFileSync(simulated({ events: 100 }));
  const [fcio, rogue] = [scratch('run.fcio', ''), scratch('run.dat', record(payload(9)))];
  const viewer = await startViewer(t, [fcio, rogue, '--follow']);
  assert.equal((await viewer.get('state')).phase, 'waiting');
  appendFileSync(fcio, run.subarray(0, run.length >> 1));
  await viewer.state(({ count }) => count > 20);
  assert.ok((await viewer.get('event', { n: 'latest' })).index >= 20);
  await assert.rejects(viewer.get('event', { n: 90 }), { status: 404 });
  appendFileSync(fcio, run.subarray(run.length >> 1));
  const { phase, setups, damageCount } = await viewer.state(({ count }) => count === 100);
  assert.deepEqual([phase, damageCount], ['reading', 0]);
  assert.equal((await viewer.get('event', { n: 'latest' })).index, 99);
  assert.equal((await viewer.get('event', { n: 70 })).index, 70);
  assert.equal((await viewer.get('spectrum', { setup: setups[0].id })).filled, 100);

  const { get, state } = viewer.source(1);
  await state(({ count }) => count === 1);
  assert.equal((await get('record', { n: 'latest' })).size, 9);
  appendFileSync(rogue, record(payload(33)));
  await state(({ count }) => count === 2);
  assert.equal((await get('record', { n: 'latest' })).size, 33);
  assert.deepEqual(await viewer.stop(), { status: 0, stderr: '' });
});

test("a Rogue peer's frames are all counted, and those that are kept have the config of their time", async (t) => {
  const port = await freePort();
  const viewer = await startViewer(t, [`tcp://listen/${port}/127.0.0.1`]);
  const frames = Array.from({ length: 3000 }, (_, i) => record(payload(40, i), { channel: i === 5 ? 9 : 0 }));
  const socket = (await connectTo(port)).on('error', () => undefined);
  t.after(() => socket.destroy());
  socket.write(Buffer.concat([configRecord('root:\n  Gain: 1\n'), ...frames, configRecord('root.Gain: 2\n')]));
  const { channels, configChan } = await viewer.state(({ count }) => count === 3000);
  assert.deepEqual([configChan, ...channels.map(({ records }) => records)], [1, 2999, 1]);
  const latest = await viewer.get('record', { n: 'latest' });
  assert.deepEqual([latest.index, latest.payload], [2999, payload(40, 2999).toString('base64')]);
  assert.deepEqual(latest.config, [['root', [['Gain', '1']]]]);
  assert.equal((await viewer.get('record', { n: 'latest', channel: 9 })).index, 5);
  assert.deepEqual(await viewer.stop(), { status: 0, stderr: '' });
});

test('Ctrl-C ends a viewer that still waits for its peers', async (t) => {
  const peers = [`tcp://connect/${await freePort()}/127.0.0.1`, `tcp://listen/${await freePort()}/127.0.0.1`, '-'];
  assert.deepEqual(await (await startViewer(t, peers)).stop(), { status: 0, stderr: '' });
});
