import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { copy, fcio_open, simulate } from 'daqio';
import * as bytes from '../support/fcio.mjs';
import { scratch } from '../support/files.mjs';
import { rowsOf, simulated } from '../support/runs.mjs';
import { startViewer, until } from './support.mjs';

const sum = (values) => values.reduce((a, b) => a + b, 0);
const row = (energy, level = 10) => [level, energy, level, level + 1, level + 2, level + 3];
const file = (...records) => scratch('run.fcio', bytes.stream(...records));

test('any event of a plain or compressed file comes as the reader gives it, in any order', async (t) => {
  const path = simulated({ events: 400, channels: 9, sparse: true, fsp: true });
  const io = fcio_open(path);
  const expected = Array.from(io.events, (event) => [event.copy(), io.fsp.event.copy(), io.offset]);
  const seekable = scratch('run.fcio.zst');
  await copy(path, seekable);
  const viewer = await startViewer(t, [path, scratch('run.fcio.gz', gzipSync(readFileSync(path))), seekable]);
  for (const { get } of [0, 1, 2].map(viewer.source)) {
    for (const n of [0, 1, 399, 398, 3, 200, 201, 0]) {
      const [event, trigger, offset] = expected[n];
      const reply = await get('event', { n, channels: '0-8' });
      assert.deepEqual([reply.index, reply.offset, reply.periodNs], [n, offset, 16]);
      assert.deepEqual([reply.traces, reply.energies], [[...event.trace_list], [...event.fpga_energy]]);
      assert.deepEqual(
        reply.waveforms.map(({ samples }) => samples),
        event.trace.toJSON(),
      );
      assert.equal(Object.fromEntries(reply.flags).hwm_multiplicity, trigger.is_hwm_multiplicity);
      assert.equal(Object.fromEntries(reply.header).UTC.slice(-9), String(event.unix_time_utc_nsec).slice(-9));
    }
    await assert.rejects(get('event', { n: 400 }), { status: 404, message: /has no event 400/ });

    const having = expected.flatMap(([event], i) => (event.trace_list.includes(7) ? i : []));
    const find = async (n, direction) => (await get('find', { n, direction, channels: 7 })).index;
    assert.equal(await find(having[2], 'on'), having[3]);
    assert.equal(await find(having[2], 'back'), having[1]);
    assert.equal(await find(having[0], 'back'), undefined);
    assert.equal(await find(having.at(-1), 'on'), undefined);
  }
  assert.deepEqual(await viewer.stop(), { status: 0, stderr: '' });
});

test('spectra, rate, dead time and cards cover the whole run', async (t) => {
  const paths = [scratch('germanium.fcio'), scratch('pmt.fcio')];
  const runs = ['germanium', 'pmt'].map((kind, i) =>
    simulate(paths[i], { kind, events: 9000, channels: 3, samples: 40, rate: 2000, deadFraction: 0.1 }),
  );
  const viewer = await startViewer(t, paths);
  for (const [i, path] of paths.entries()) {
    const { get, finished } = viewer.source(i);
    const { count, setups, bytes: read, totalBytes } = await finished();
    assert.deepEqual([count, read], [9000, totalBytes]);
    const setup = setups[0].id;
    const rows = rowsOf(path, { fields: ['fpga_energy'], channels: [2] });
    const energies = rows.map((one) => one.fpga_energy).filter((energy) => i === 1 || energy !== 0);
    for (const zoom of [{}, { from: -20, to: 2000 }]) {
      const { start, width, counts, withoutEnergy } = await get('spectrum', { setup, channels: 2, ...zoom });
      const inBin = (_, bin) => energies.filter((energy) => Math.floor((energy - start) / width) === bin).length;
      assert.deepEqual(counts[0], counts[0].map(inBin));
      assert.ok(sum(counts[0]) > 100);
      if (!zoom.to) assert.equal(sum(counts[0]) + withoutEnergy, 9000);
    }

    const { rate, deadShare, ends, rates } = await get('timeline', { setup });
    assert.ok(Math.abs((rate * Number(runs[i].run_time_nsec)) / 1e9 - 9000) < 1e-6);
    assert.equal(deadShare, Number(runs[i].dead_time_nsec) / Number(runs[i].run_time_nsec));
    assert.equal(Math.round(sum(rates.map((one, k) => one * (ends[k] - (ends[k - 1] ?? 0))))), 9000);

    const statuses = Array.from(fcio_open(path).statuses, (status) => status.data[1]);
    const { cards, history } = await get('cards', { setup, card: 1 });
    const volts = statuses.map((card) => Array.from(card.mainboard_voltages_mV, (value) => value / 1000));
    assert.deepEqual([cards[0].name, cards[1].name, cards[1].volts], ['Master 0', 'ADC 0', volts.at(-1)]);
    assert.deepEqual(
      history.map((point) => point.volts),
      volts,
    );
  }
});

test('streams and different Configs are kept apart, and equal Configs together', async (t) => {
  const [two, three] = [bytes.config({ adcs: 2 }), bytes.config({ adcs: 3 })];
  const pair = (energy, pps) => bytes.event([row(energy), row(0)], { pps });
  const changing = file(
    two,
    pair(5, 100),
    pair(5, 101),
    three,
    bytes.event([9, 9, 9].map((e) => row(e))),
    two,
    pair(6, 1),
    pair(6, 4),
  );
  const streams = {
    1: bytes.stream(bytes.config({ streamid: 1 }), pair(5, 1), pair(5, 2)),
    2: bytes.stream(bytes.config({ streamid: 2 }), pair(8, 1)),
  };
  const viewer = await startViewer(t, [changing, scratch('run.orca', bytes.orca(streams))]);
  const countsOf = async ({ get }, { id }) => (await get('spectrum', { setup: id, channels: 0 })).counts[0];

  const { setups } = await viewer.finished();
  assert.deepEqual(
    setups.map(({ channels, events, firstEvent }) => [channels, events, firstEvent]),
    [
      [2, 4, 0],
      [3, 1, 2],
    ],
  );
  assert.deepEqual(await countsOf(viewer, setups[0]), [0, 0, 0, 0, 0, 2, 2]);
  assert.equal((await viewer.get('event', { n: 3 })).setup, setups[0].id);
  assert.equal((await viewer.get('find', { n: 1, setup: setups[0].id })).index, 3);

  const orca = viewer.source(1);
  const state = await orca.finished();
  assert.deepEqual([state.format, ...state.setups.map(({ streamid }) => streamid)], ['ORCA', 1, 2]);
  assert.deepEqual(await countsOf(orca, state.setups[1]), [0, 0, 0, 0, 0, 0, 0, 0, 1]);
  assert.equal((await orca.get('event', { n: 1 })).streamid, 2);
});

test('the spectrum of amplitudes has those of scan, for one stream', async (t) => {
  const runs = [1, 2].map((streamid) => simulated({ events: 300, seed: streamid, streamid, sparse: true }));
  const path = scratch('run.orca', bytes.orca({ 1: readFileSync(runs[0]), 2: readFileSync(runs[1]) }));
  const { get, finished } = await startViewer(t, [path]);
  const question = { setup: (await finished()).setups[1].id, channels: 1, of: 'amplitude' };
  const { start, width, counts, filled } = await until(() =>
    get('spectrum', question).then((reply) => !reply.isGrowing && reply),
  );
  const expected = counts[0].map(() => 0);
  for (const { wf_amplitude } of rowsOf(runs[1], { fields: ['wf_amplitude'], channels: [1] })) {
    expected[Math.floor((wf_amplitude - start) / width)]++;
  }
  assert.deepEqual([filled, counts[0]], [300, expected]);
});

test('an event is never shown with the trigger flags of an earlier one', async (t) => {
  const io = fcio_open(simulated({ events: 4, fsp: true }));
  const records = [io.config.recordBytes()];
  for (const tag of io.tags) if (tag !== 9 || io.event_index !== 1) records.push(Buffer.from(io.bytes));
  const { get } = await startViewer(t, [file(...records)]);
  const hasFlags = [];
  for (const n of [2, 0, 3, 1]) hasFlags[n] = 'flags' in (await get('event', { n }));
  assert.deepEqual(hasFlags, [true, true, false, true]);
});

test('headers, empty events, odd Configs and card errors are shown as they are', async (t) => {
  const badCard = [0, 0, 0, 0, 0, 0, 2, 0, 0, 0, 3, 0, 1, 2, 0, 0, 0, 0, 0, 41500, -2000];
  const path = file(
    bytes.config({ adcbits: 12, blprecision: 0 }),
    bytes.eventHeader([1], [[10, 77]]),
    bytes.sparseEvent([], []),
    bytes.status([badCard], { ok: 0 }),
  );
  const viewer = await startViewer(t, [path, file(bytes.config()), file()]);
  const { phase, setups } = await viewer.finished();
  assert.equal(phase, 'done');
  const header = await viewer.get('event', { n: 0 });
  assert.deepEqual([header.kind, header.traces, header.waveforms], ['EventHeader', [1], []]);
  assert.deepEqual((await viewer.get('event', { n: 1 })).traces, []);
  const [card] = (await viewer.get('cards', { setup: setups[0].id })).cards;
  assert.deepEqual([card.isWell, card.temperatures, card.volts], [false, [41.5, -2], []]);
  assert.deepEqual(card.errors, { total: 3, environment: 0, cti: 1, link: 2, other: 0 });
  for (const empty of [viewer.source(1), viewer.source(2)]) {
    assert.deepEqual(await empty.finished().then((state) => [state.phase, state.count]), ['done', 0]);
    await assert.rejects(empty.get('event'), { status: 404 });
  }
});

test('a cut or damaged file shows what is whole, and says what is not', async (t) => {
  const path = simulated({ events: 20 });
  const whole = readFileSync(path);
  const io = fcio_open(path);
  const offsets = Array.from(io.events, () => io.offset);
  const damaged = scratch('damaged.fcio', Buffer.from(whole).fill(0xee, offsets[10] + 4, offsets[10] + 40));
  const [viewer, recovering] = await Promise.all([
    startViewer(t, [scratch('cut.fcio', whole.subarray(0, offsets[10] + 50)), damaged]),
    startViewer(t, [damaged, '--recover']),
  ]);
  const cut = await viewer.finished();
  assert.deepEqual([cut.phase, cut.count, cut.damageCount], ['done', 10, 1]);
  const stopped = await viewer.source(1).finished();
  assert.deepEqual([stopped.phase, stopped.count], ['failed', 10]);
  assert.match(stopped.failure, new RegExp(`at byte ${offsets[10]}`));
  for (const n of [10, 15]) await assert.rejects(viewer.source(1).get('event', { n }), /at byte/);
  assert.equal((await viewer.source(1).get('event', { n: 9 })).offset, offsets[9]);
  assert.equal((await viewer.stop()).stderr.match(/warning: .* at byte/g).length, 2);

  const recovered = await recovering.finished();
  assert.deepEqual([recovered.phase, recovered.count, recovered.damageCount], ['done', 19, 1]);
  for (const n of [18, 10]) assert.equal((await recovering.get('event', { n })).offset, offsets[n + 1]);
});
