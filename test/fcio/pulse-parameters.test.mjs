import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { estimatePulse, PULSE_FIELDS, scan, SCAN_FIELDS } from 'daqio/fcio';
import * as make from '../support/fcio.mjs';
import { daqio, scratch } from '../support/files.mjs';
import { rowsOf, simulated } from '../support/runs.mjs';

const run = simulated({ events: 700, samples: 1836, sparse: true });
const estimate = await estimatePulse(run);
const energies = async (source, options) => {
  const warnings = [];
  const onWarning = (message) => warnings.push(message);
  return { ...(await scan(source, { fields: ['trace_idx', 'trapEmax'], onWarning, ...options }).collect()), warnings };
};

/** Events with a channel for each of `taus`. A channel whose tau is 0 has only noise. */
function decays(taus, { events = 5, samples = 2000, trigger = 900, streamid } = {}) {
  const rowOf = (tau) => {
    const pulse = (i) => (tau && i >= trigger ? 20000 * Math.exp((trigger - i) / tau) : 0);
    return [1000, 0, ...Array.from({ length: samples }, (_, i) => Math.round(999 + (i % 3) + pulse(i)))];
  };
  const event = make.event(taus.map(rowOf));
  return make.stream(make.config({ adcs: taus.length, samples, streamid }), ...Array(events).fill(event));
}

test('the lengths follow from where the pulses rise, and each channel gets its own tau', async () => {
  const { tau, tauByChannel, ...lengths } = await estimatePulse(decays([3000, 9000, 4000]));
  assert.deepEqual(lengths, {
    ...{ baseline: 'fpga', baselineSamples: 720, rise: 625, flat: 188, pickoff: 775 },
    ...{ tailStart: 1175, chargeStart: 837, chargeEnd: 1213 },
  });
  [3000, 9000, 4000].forEach((expected, trace) => assert.ok(Math.abs(tauByChannel[trace] - expected) < 3));
  assert.equal(tau, tauByChannel[2]);
});

test('the result says what was used, and gives the same values when it is passed back', async () => {
  const first = await scan(run, { fields: PULSE_FIELDS }).collect();
  assert.deepEqual(first.pulse, estimate);
  const again = await scan(run, { fields: PULSE_FIELDS, pulse: JSON.parse(JSON.stringify(estimate)) }).collect();
  assert.deepEqual(again, first);
  const [batch] = scan(run, { fields: PULSE_FIELDS, threads: 1 });
  assert.deepEqual(batch.pulse, estimate);
  assert.equal((await scan(run, { fields: ['wf_max'] }).collect()).pulse, undefined);
});

test('a row has the same values whichever rows are selected', () => {
  const fields = ['event_index', 'trace_idx', 'trapEmax'];
  const expected = rowsOf(run, { fields }).filter((row) => row.trace_idx === 1 && row.event_index >= 600);
  assert.ok(expected.length > 20);
  assert.deepEqual(rowsOf(run, { fields, channels: [1], events: [600] }), expected);
});

test('times become samples, and a half goes to the even number', async () => {
  const pulse = { rise: '10us', flat: '3 µs', pickoff: '40ns', chargeStart: '0.136*us', tau: '80.01us' };
  const { rise, flat, pickoff, chargeStart, tau } = await estimatePulse(run, { pulse });
  assert.deepEqual([rise, flat, pickoff, chargeStart, tau], [625, 188, 2, 8, 5000.625]);
});

test('a channel with no usable pulse gets NaN and one warning', async () => {
  const bytes = decays([3000, 0, 4000, 0]);
  const { columns, warnings, pulse } = await energies([bytes, bytes]);
  assert.equal(columns.trapEmax.length, 40);
  columns.trapEmax.forEach((value, i) => assert.ok(i % 2 ? Number.isNaN(value) : Math.abs(value - 20000) < 2));
  assert.equal(warnings.length, 1);
  assert.match(warnings[0], /tau is unknown for channels 1,3/);
  const selected = await energies(bytes, { where: { trapEmax: [0, Infinity] } });
  assert.equal(selected.length, 10);
  assert.match(selected.warnings[0], /none of those traces passes the selection/);
  assert.deepEqual((await energies([bytes, bytes], { pulse })).columns, columns);
  for (const options of [
    { channels: [0] },
    { pulse: { tau: 3000 } },
    { pulse: { tauByChannel: { 1: null, 3: 50 } } },
  ]) {
    const result = await energies(bytes, options);
    assert.ok(result.length > 0 && result.columns.trapEmax.every(Number.isFinite));
    assert.deepEqual(result.warnings, []);
  }
  const none = await energies(decays([0]));
  assert.deepEqual([...none.columns.trapEmax], Array(5).fill(NaN));
  assert.match(none.warnings.join('\n'), /^[^\n]*no channel has a usable pulse[^\n]*$/);
});

test("a channel's first pulse may be in a later file", async () => {
  const { columns, warnings } = await energies([decays([3000, 0]), decays([3000, 4000])]);
  assert.deepEqual(warnings, []);
  assert.ok(Math.abs(columns.trapEmax.at(-1) - 20000) < 2);
});

test('each stream of an ORCA file has its own parameters', async () => {
  const bytes = make.orca({
    1: decays([3000], { streamid: 1 }),
    2: decays([8000], { streamid: 2, samples: 1500, trigger: 500 }),
  });
  const { columns, pulse } = await energies(bytes);
  assert.ok(columns.trapEmax.length === 10 && columns.trapEmax.every((value) => Math.abs(value - 20000) < 2));
  assert.deepEqual([pulse.flat, pulse.byStream[1].rise, pulse.byStream[2].rise], [188, 625, 375]);
  assert.deepEqual((await energies(bytes, { pulse })).columns, columns);
});

test('an estimate is not applied to waveforms of another length', async () => {
  await assert.rejects(energies([decays([3000]), decays([3000], { samples: 3000 })]), /estimated from other waveforms/);
});

test('a socket, a pipe and a compressed file give the rows and the estimate of the file', async (context) => {
  const bytes = readFileSync(run);
  const server = createServer((socket) => socket.end(bytes)).listen(0, '127.0.0.1');
  context.after(() => server.close());
  await once(server, 'listening');
  const { columns, pulse } = await energies(run);
  for (const source of [`tcp://connect/${server.address().port}/127.0.0.1`, scratch('run.gz', gzipSync(bytes))]) {
    const result = await energies(source);
    assert.deepEqual([result.columns, result.pulse], [columns, pulse]);
  }
  assert.deepEqual(JSON.parse(daqio(['pulse', '-'], { input: bytes }).stdout), estimate);
});

test('a truncated file is reported once, by the scan and not by the estimate', async () => {
  const damage = [];
  const { length } = await energies(decays([3000]).subarray(0, -9), { onDamage: (error) => damage.push(error.code) });
  assert.deepEqual([length, damage], [4, ['ERR_DAQ_TRUNCATED']]);
});

test('a signal and close() end the wait for the first pulses', async (context) => {
  const start = decays([0]);
  const server = createServer((socket) => socket.on('error', () => {}).write(start)).listen(0, '127.0.0.1');
  context.after(() => server.close());
  await once(server, 'listening');
  const peer = `tcp://connect/${server.address().port}/127.0.0.1`;
  await assert.rejects(energies(peer, { signal: AbortSignal.timeout(100) }), { name: 'TimeoutError' });
  const batches = scan(peer, { fields: ['trapEmax'] });
  setTimeout(() => batches.close(), 100);
  assert.deepEqual(await batches[Symbol.asyncIterator]().next(), { done: true, value: undefined });
});

test('parameters that do not fit are named, with the length', async () => {
  const misfits = [
    [{ rise: 900, flat: 37 }, /1836 samples: rise is 900 and flat is 37/],
    [{ rise: '1ms' }, /1836 samples: rise is 62500/],
    [{ baselineSamples: 1 }, /1836 samples: baselineSamples is 1, but must be from 2 to 1836/],
    [{ tailStart: 1835 }, /1836 samples: tailStart is 1835/],
    [{ chargeStart: 9, chargeEnd: 9 }, /1836 samples: chargeStart is 9 and chargeEnd is 9/],
    [{ ...estimate, pickoff: -1 }, /1836 samples: pickoff is -1/],
  ];
  for (const [pulse, message] of misfits) {
    await assert.rejects(scan(run, { fields: PULSE_FIELDS, pulse }).collect(), { name: 'RangeError', message });
  }
  await assert.rejects(energies(simulated()), /40 samples: rise is -\d+.*Give rise/);
});

test('SCAN_FIELDS works on waveforms that are too short for the default parameters, with a warning', async () => {
  const { columns, warnings } = await energies(simulated(), { fields: SCAN_FIELDS });
  assert.deepEqual([...columns.trapEmax], Array(150).fill(NaN));
  assert.match(warnings.join('\n'), /^the pulse fields are NaN, because [^\n]*40 samples[^\n]*$/);
});

test('misuse is refused at the call', () => {
  const misuses = [
    [{ raise: 5 }, /pulse has no 'raise'/],
    [{ rise: '10' }, /pulse.rise must be a whole number of samples, or a time/],
    [{ rise: 1.5 }, /pulse.rise must be/],
    [{ tau: 0 }, /pulse.tau must be/],
    [{ tauByChannel: { ch1: 5 } }, /a key of pulse.tauByChannel must be/],
    [{ baseline: 'median' }, /pulse.baseline must be one of/],
    ['pulse.json', /pulse must be an object/],
  ];
  for (const [pulse, message] of misuses) assert.throws(() => scan(run, { fields: ['trapEmax'], pulse }), message);
});

test('daqio pulse prints the estimate, and --pulse reads JSON and YAML as people save them', () => {
  assert.deepEqual(JSON.parse(daqio(['pulse', run]).stdout), estimate);
  const texts = [
    '\ufeff{\r\n\t"rise": "8us",\r\n\t"tauByChannel": {"1": 4e3}\r\n}\r\n',
    '# Shaping\r\nrise: 8us # shorter\r\ntauByChannel:\r\n  1: 4000\r\n',
    Buffer.from('\ufeffrise: 500\ntauByChannel: { 1: 64us }', 'utf16le'),
  ];
  for (const text of texts) {
    const { stdout, stderr } = daqio(['pulse', run, '--pulse', scratch('pulse', text)]);
    assert.equal(stderr, '');
    const { rise, tauByChannel } = JSON.parse(stdout);
    assert.deepEqual([rise, tauByChannel], [500, { ...estimate.tauByChannel, 1: 4000 }]);
  }
  for (const [text, message] of [
    ['rise: 5\nrise: 6\n', /bad, line 2: .*duplicate/],
    ['raise: 5', /bad: pulse has no 'raise'/],
  ]) {
    const { status, stderr } = daqio(['pulse', run, '--pulse', scratch('bad', text)]);
    assert.equal(status, 2);
    assert.match(stderr, message);
  }
});
