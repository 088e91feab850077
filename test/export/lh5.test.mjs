import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { fcio_open } from 'daqio';
import { simulated } from '../histogram/support.mjs';
import { config, event, eventHeader, orca, sparseEvent, status, stream } from '../support/fcio.mjs';
import { scratch } from '../support/files.mjs';
import { converted, readLh5, scanned } from './support.mjs';

async function lh5(sources, options) {
  const result = await converted(sources, 'out.lh5', options);
  const datasets = await readLh5(result.path);
  return { ...result, datasets, column: (name) => [...datasets[name]] };
}

const tablesOf = ({ datasets }) =>
  Object.keys(datasets)
    .filter((name) => name.endsWith('/packet_id'))
    .map((name) => name.slice(0, -10));
const row = (value, samples = 4) => [100, 200 + value, ...Array(samples).fill(value)];
const sparse = simulated({ events: 400, sparse: true, fsp: true }).path;

test('the event table has what scan has, from several inputs, compressed or not', async () => {
  const sources = [sparse, simulated({ events: 30, seed: 2 }, 'b.fcio.zst').path];
  const pairs = {
    daqenergy: 'fpga_energy',
    channel: 'trace_idx',
    board_id: 'card_address',
    timestamp: 'unix_time_utc_sec',
    deadtime: 'dead_time_sec',
    deadinterval_nsec: 'dead_interval_nsec',
    eventnumber: 'eventnumber',
    'waveform/values': 'waveform',
  };
  for (const compression of ['gzip', 'none']) {
    const { column, rows, warnings } = await lh5(sources, { compression });
    for (const [name, field] of Object.entries(pairs))
      assert.deepEqual(column(`FCEvent/${name}`), scanned(sources, field), name);
    assert.equal(rows, column('FCEvent/packet_id').length);
    assert.deepEqual(column('FCConfig/nsamples'), [40, 40]);
    assert.deepEqual(column('FSPEvent/is_written'), Array.from(written(sparse), Number));
    assert.deepEqual(warnings, []);
  }
});

function* written(path) {
  const io = fcio_open(path);
  for (const tag of io.tags) if (tag === 9) yield io.fsp.event.is_written;
}

test('an index of three levels finds every chunk', async () => {
  // With so many channels a chunk is small, and the one channel that has pulses fills thousands.
  const events = Array.from({ length: 4200 }, (_, i) => sparseEvent([0], [row(i, 6000)], { number: i }));
  const { datasets } = await lh5(stream(config({ adcs: 2400, samples: 6000 }), ...events), {
    byChannel: true,
    level: 1,
  });
  const samples = datasets['ch7025600/raw/waveform/values'];
  assert.equal(samples.length, 4200 * 6000);
  assert.ok(samples.every((sample, i) => sample === Math.floor(i / 6000)));
  assert.deepEqual([...datasets['ch7025600/raw/eventnumber']], [...events.keys()]);
});

test('an index finds every chunk, wherever in a node the last one lies', async () => {
  // A chunk is one waveform here, and each channel has another number of them.
  const counts = [1, 7, 8, 9, 63, 64, 65, 72, 128, 129];
  const events = Array.from({ length: 129 }, (_, n) => {
    const traces = [...counts.keys()].filter((trace) => n < counts[trace]);
    return sparseEvent(traces, Array(traces.length).fill(row(n, 6000)), { number: n });
  });
  const result = await lh5(stream(config({ adcs: 2400, samples: 6000 }), ...events), { byChannel: true });
  const tables = tablesOf(result).filter((name) => name.startsWith('ch'));
  const waveforms = tables.map((table) => result.datasets[`${table}/waveform/values`]);
  assert.deepEqual(
    waveforms.map((samples) => samples.length / 6000),
    counts,
  );
  for (const samples of waveforms) assert.ok(samples.every((sample, i) => sample === Math.floor(i / 6000)));
});

test('the chunks of many channels that fill at once each reach their own table', async () => {
  const rowsOf = (n) => Array.from({ length: 40 }, (_, trace) => row(100 * n + trace, 8192));
  const events = Array.from({ length: 35 }, (_, n) => event(rowsOf(n), { number: n }));
  const result = await lh5(stream(config({ adcs: 40, samples: 8192 }), ...events), { byChannel: true, level: 1 });
  const tables = tablesOf(result).filter((name) => name.startsWith('ch'));
  assert.equal(tables.length, 40);
  for (const table of tables) {
    const [[trace], samples] = ['channel', 'waveform/values'].map((name) => result.datasets[`${table}/${name}`]);
    assert.equal(samples.length, 35 * 8192);
    assert.ok(samples.every((sample, i) => sample === 100 * (i >> 13) + trace));
  }
});

test('channels, events and fields choose, and each channel gets its table', async () => {
  const options = { channels: [1, 4], events: [100, 300] };
  const result = await lh5(sparse, { ...options, byChannel: true, fields: ['packet_id', 'fpga_energy', 'waveform'] });
  assert.deepEqual(
    tablesOf(result).filter((name) => name.startsWith('ch')),
    ['ch1435201/raw', 'ch1435204/raw'],
  );
  assert.deepEqual(
    result.column('ch1435204/raw/daqenergy'),
    scanned(sparse, 'fpga_energy', { ...options, channels: [4] }),
  );
  assert.equal(result.column('FSPEvent/packet_id').length, 200);
  assert.ok(!('ch1435204/raw/baseline' in result.datasets));
  await assert.rejects(lh5(sparse, { fields: ['wf_max'] }), /LH5 has no field 'wf_max'/);
});

test('channels with no tracemap do not share a table', async () => {
  const result = await lh5(stream(config({ tracemap: false }), event([row(1), row(2)])), { byChannel: true });
  assert.deepEqual(result.column('ch0000001/raw/daqenergy'), [202]);
  assert.match(result.warnings[0], /no tracemap/);
});

test('a Config of another shape goes on in another table, and says so', async () => {
  const part = (samples) => [config({ adcs: 1, samples }), event([row(samples, samples)])];
  const { column, warnings } = await lh5(stream(...part(2), ...part(3), ...part(2), ...part(0)));
  assert.deepEqual(column('FCEvent/waveform/values'), [2, 2, 2, 2]);
  assert.deepEqual(column('FCEvent_1/waveform/values'), [3, 3, 3]);
  assert.deepEqual(column('FCEvent_2/daqenergy'), [200]);
  assert.match(warnings[0], /3 samples .* FCEvent_1/);
});

test('values that would wrap are exact', async () => {
  const twelve = config({ adcs: 1, adcbits: 12, sumlength: 32, blprecision: 16, samples: 1 });
  const records = [
    event([[100, 96, 0]]),
    eventHeader([0], [[0, 60000]]),
    status([[0, 1, 0, 70, 1, 0, 0, 0, 0, 0, 9, 0, 0, 5]]),
  ];
  const { column } = await lh5(stream(twelve, ...records));
  assert.deepEqual(column('FCEvent/daqenergy'), [-8]);
  assert.deepEqual(column('FCEventHeader/daqenergy/flattened_data'), [120000]);
  assert.deepEqual(column('FCStatus/fpga_time_nsec'), [70_000_000_004n]);
  assert.deepEqual(column('FCStatus/n_link_errors'), [5]);
});

test('the streams of an ORCA file have their tables and packet numbers, with --stream too', async () => {
  const run = (streamid, samples) =>
    stream(config({ adcs: 1, samples, streamid }), event([row(1, samples)]), event([row(2, samples)]));
  const listener = (id) =>
    `<dict><key>name</key><string>ORFlashCamListenerModel</string><key>uniqueID</key><integer>${id}</integer></dict>`;
  const readout = (...ids) => ({ extra: `<key>ReadoutDescription</key><array>${ids.map(listener).join('')}</array>` });
  const path = scratch('two.orca', orca({ 65537: run(65537, 2), 65538: run(65538, 3) }, readout(1, 2)));
  const both = await lh5(path);
  assert.deepEqual(tablesOf(both), ['ORFCIOConfig_0', 'ORFCIOEvent_0', 'ORFCIOEvent_1']);
  assert.deepEqual(both.column('ORFCIOEvent_1/packet_id'), [5, 7]);
  const second = await lh5(path, { streamid: 65538 });
  assert.deepEqual(tablesOf(second), ['ORFCIOConfig_0', 'ORFCIOEvent_1']);
  assert.deepEqual(second.column('ORFCIOEvent_1/packet_id'), [5, 7]);
  assert.deepEqual(tablesOf(await lh5(orca({ 1: run(1, 2) }, readout(1)))), [
    'ORFCIOConfig_fcid_1/config',
    'ORFCIOEvent',
  ]);
  await assert.rejects(lh5(path, { streamid: 3 }), /streamid must be that of a stream/);
});

test('recovery gives the records that damage did not touch', async () => {
  const path = scratch('damaged.fcio', readFileSync(sparse).fill(0x80, 20_000, 30_000));
  await assert.rejects(lh5(path), { code: 'ERR_DAQ_CORRUPT' });
  const options = { recover: true, onDamage() {} };
  const { column, damage } = await lh5(path, options);
  assert.deepEqual(column('FCEvent/eventnumber'), scanned(path, 'eventnumber', options));
  assert.equal(damage.length, 1);
});
