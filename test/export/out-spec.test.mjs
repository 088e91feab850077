// out_spec without LEGEND's tools. test/peers/legend.check.mjs compares with them.
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { convert, scan } from 'daqio';
import fc from 'fast-check';
import {
  BOTH_CODECS,
  decodeRadware,
  decodeUleb128,
  encodedRows,
  runOfRows,
  specWith,
  waveformSets,
} from '../support/codecs.mjs';
import { daqio, scratch } from '../support/files.mjs';
import { check, simulated } from '../support/runs.mjs';
import { alone, converted, readLh5 } from './support.mjs';

const tierOf = async (source, outSpec, options) =>
  readLh5((await converted(source, 'raw.lh5', { outSpec, ...options })).path);
const hex = (bytes) => Buffer.from(bytes).toString('hex');
const ramp = runOfRows([Array.from({ length: 20 }, (_, i) => [0, 65520, 65535][i] ?? i)]);
const presum = (output, normalise = 0) => ({
  outputs: ['rate', 'sums'],
  processors: {
    'rate, sums': { function: 'presum', module: 'dspeed.processors', args: ['waveform', normalise, 'rate', output] },
  },
});
const BY_FOUR = 'sums(shape=len(waveform)//4, period=waveform.period*4, offset=waveform.offset)';

test('both codecs give back any waveform', async () => {
  const property = fc.asyncProperty(waveformSets, async (rows) => {
    const file = await tierOf(runOfRows(rows), BOTH_CODECS);
    assert.deepEqual(
      encodedRows(file, 'raw/waveform').map((bytes) => decodeRadware(bytes, -32768)),
      rows,
    );
    assert.deepEqual(encodedRows(file, 'raw/same').map(decodeUleb128), rows);
  });
  await check(property, 40);
});

test("radware gives the bytes of the format's example", async () => {
  const file = await tierOf(runOfRows([[15000, 15003, 15001]]), BOTH_CODECS);
  assert.equal(hex(encodedRows(file, 'raw/waveform')[0]), '000300030002ba9834000000');
});

test('the steps run in their own order, however they are written', async () => {
  const dsp_config = presum(BY_FOUR);
  dsp_config.outputs.push('low', 'high');
  dsp_config.processors['low high'] = 'dspeed.processors.saturation(waveform, 16, low, high)';
  const spec = specWith({
    compression: { 'sums/values': 'ULEB128ZigZagDiff()' },
    drop: ['waveform', 'timestamp'],
    dtype_conv: { 'sums/values': 'uint32', rate: 'u2' },
    dsp_config,
    window: ['waveform', -5, -2, 'end'],
  });
  const file = await tierOf(ramp, spec);
  assert.deepEqual(encodedRows(file, 'raw/sums').map(decodeUleb128), [[131058, 22, 38, 54, 70]]);
  assert.deepEqual(file['raw/rate'], Uint16Array.of(4));
  assert.deepEqual([...file['raw/end/values']], [15, 16, 17]);
  assert.deepEqual(
    ['end/t0', 'sums/dt', 'low', 'high'].map((name) => file[`raw/${name}`][0]),
    [15 * 16, 64, 1, 1],
  );
  assert.deepEqual(
    Object.keys(file).filter((name) => /waveform|timestamp/.test(name)),
    [],
  );
});

test("dspeed's spellings of a processor give the same file", async () => {
  const args = ['waveform', 'db.normalise', 'rate', 'sums(len(waveform)/4, "f", period=64*ns)'];
  const spellings = [
    { function: 'dspeed.processors.presum', args, defaults: { 'db.normalise': '1' } },
    { module: 'dspeed.processors', function: `presum(waveform, 1, rate, ${BY_FOUR})` },
    `dspeed.processors.presum(waveform, True, rate, sums(shape=(round(len(waveform) / 2**2),), period=0.064*us))`,
  ];
  const expected = await tierOf(ramp, specWith({ dsp_config: presum(BY_FOUR, 1) }));
  assert.deepEqual([...expected['raw/sums/values']], [32764.5, 5.5, 9.5, 13.5, 17.5]);
  for (const processor of spellings) {
    const dsp_config = { outputs: ['rate', 'sums'], processors: { 'rate,sums': processor } };
    assert.deepEqual(await tierOf(ramp, specWith({ dsp_config })), expected);
  }
});

test('presum sums as many samples as its period says, where the shape leaves some over', async () => {
  const file = await tierOf(ramp, specWith({ dsp_config: presum('sums(len(waveform)//7, period=waveform.period*7)') }));
  assert.deepEqual([file['raw/rate'][0], file['raw/sums/values'][1]], [7, 70]);
});

const run = simulated({ events: 900, channels: 8, samples: 300, fsp: true });
const rawids = [...new Set((await scan(run, { fields: ['rawid'] }).collect()).columns.rawid)].map(Number);

test('a spec that fits nothing says that it made no file', async () => {
  const [output, warnings] = [alone('raw.lh5'), []];
  const outSpec = { FCEventDecoder: { none: { key_list: [1], out_stream: '{filekey}' } } };
  const { outputs } = await convert(run, output, { outSpec, onWarning: (text) => warnings.push(text) });
  assert.deepEqual([outputs, existsSync(output)], [[], false]);
  assert.match(warnings.join('\n'), /no file was written/);
});

test('named keys go first, then patterns, and a lone star takes the rest, in files and groups of their own', async () => {
  const folder = dirname(alone('x'));
  process.env.DAQIO_TEST_FOLDER = folder;
  const outSpec = {
    FCEventDecoder: {
      rest: { key_list: ['*'], out_stream: '$DAQIO_TEST_FOLDER/{tier}/{name}.lh5' },
      pattern: { key_list: [`*${rawids[2] % 1000}`, `${rawids[0]}*`], out_stream: '{filekey}:/aux/' },
      'g{key:0>8d}': { key_list: [[rawids[0], rawids[1]]], out_stream: '{filekey}:{name}', out_name: 'raw' },
      unwanted: { key_list: [rawids[3]], out_stream: '' },
    },
    '*': { '{name}': { key_list: ['*'], out_stream: '{filekey}:extra' } },
  };
  const { outputs, rows } = await convert(run, join(folder, 'a:b.lh5'), { outSpec, set: { tier: 'raw' } });
  assert.deepEqual(outputs.toSorted(), [join(folder, 'a:b.lh5'), join(folder, 'raw/rest.lh5')]);
  const [main, rest] = await Promise.all(outputs.toSorted().map(readLh5));
  const channelsOf = (file, table) => [...new Set(file[`${table}/channel`])];
  assert.deepEqual(
    [`g0${rawids[0]}/raw`, `g0${rawids[1]}/raw`, 'aux/pattern'].map((table) => channelsOf(main, table)),
    [[0], [1], [2]],
  );
  assert.deepEqual([channelsOf(rest, 'rest'), rows], [[4, 5, 6, 7], 7 * 900]);
  assert.deepEqual([main['extra/FCConfig/nadcs'][0], main['extra/FSPEvent/is_written'].length], [8, 900]);
});

test('the bytes do not depend on the threads', async () => {
  const files = await Promise.all(
    [1, 5].map((threads) => converted(run, 'raw.lh5', { outSpec: BOTH_CODECS, threads })),
  );
  assert.ok(readFileSync(files[0].path).equals(readFileSync(files[1].path)));
});

test('a spec is read as people save it', async () => {
  const json = JSON.stringify(specWith({ drop: ['waveform'] }), null, '\t');
  const yaml = `# the raw tier\nFCEventDecoder:\n  raw:\n    <<: {key_list: ["*"]}  # all\n    out_stream: "{filekey}"\n    proc_spec:\n      drop:\n      - waveform\n`;
  const expected = await tierOf(ramp, JSON.parse(json));
  for (const text of [json, yaml]) {
    const windows = `\ufeff${text.replaceAll('\n', '\r\n')}`;
    for (const bytes of [text, windows, Buffer.from(windows, 'utf16le')])
      assert.deepEqual(await tierOf(ramp, scratch('spec', bytes)), expected);
  }
});

test("a spec has the peer's 16-bit daqenergy and warns of values that wrap, unless dtype_conv widens it", async () => {
  const pmt = simulated({ kind: 'pmt', events: 200 });
  const energies = (await scan(pmt, { fields: ['fpga_energy'] }).collect()).columns.fpga_energy;
  assert.ok(energies.some((energy) => energy <= -1));
  const narrow = await converted(pmt, 'raw.lh5', { outSpec: specWith() });
  assert.deepEqual((await readLh5(narrow.path))['raw/daqenergy'], Uint16Array.from(energies));
  assert.match(narrow.warnings.join(), /values of daqenergy did not fit uint16 and wrapped around/);
  const wide = await converted(pmt, 'raw.lh5', { outSpec: specWith({ dtype_conv: { daqenergy: 'int32' } }) });
  assert.deepEqual([(await readLh5(wide.path))['raw/daqenergy'], wide.warnings], [Int32Array.from(energies), []]);
});

test('a mistake is refused with its place in the spec, and leaves no file', async () => {
  const twice = { key_list: [[1, 9]], out_stream: '{filekey}' };
  const processor = (value) => specWith({ dsp_config: { outputs: ['a'], processors: { 'a, b': value } } });
  const mistakes = [
    [{ FCEventDecodr: {} }, /at FCEventDecodr: there is no such decoder/],
    [specWith(undefined, { key_lst: [] }), /raw > key_lst: there is no such setting/],
    [specWith(undefined, { key_list: undefined }), /key_list: this is missing/],
    [specWith(undefined, { key_list: [[9, 1]] }), /key_list\[0\]: the first key/],
    [specWith(undefined, { out_stream: '{file_key}' }), /out_stream: {file_key} has no value; .*--set file_key=/],
    [specWith(undefined, { out_stream: '$DAQIO_UNSET/a.lh5' }), /DAQIO_UNSET is not set/],
    [specWith(undefined, { out_name: '{key.__class__}' }), /out_name: .*is not a word/],
    [
      { FCEventDecoder: { a: twice, b: { ...twice, key_list: [4] } } },
      /b > key_list: the key 4 is in an earlier buffer/,
    ],
    [specWith({ drop: ['waveform', 'basline'] }), /drop\[1\]: the table has no 'basline'/],
    [specWith({ dtype_conv: { waveform: 'uint32' } }), /dtype_conv > waveform: .*write waveform\/values/],
    [specWith({ dtype_conv: { baseline: 'float16' } }), /'float16' is not a type/],
    [specWith({ window: ['waveform', 30, 40, 'w'] }), /window: .*none of the waveform's 20 samples/],
    [specWith({ dsp_config: presum('sums(5, period=waveform.period*2)') }), /does not fit the period of 32 ns/],
    [specWith({ dsp_config: presum('sums(5)'), compression: { sums: 'ULEB128ZigZagDiff()' } }), /takes only integers/],
    [
      specWith({ compression: { 'waveform/values': 'RadwareSigcompress()' } }),
      /compression > waveform\/values: .*sample 1 of a waveform is 65520/,
    ],
    [specWith({ compression: { 'waveform/values': '__import__("os").system("true")' } }), /runs no code/],
    [specWith({ hdf5_settings: { 'waveform/values': { compression: 'szip' } } }), /compression: this must be gzip/],
    [processor('numpy.amax(waveform, 1, a)'), /a, b: daqio has the processors presum and saturation.*numpy.amax/],
    [processor('dspeed.processors.saturation(wavefrom, 16, a, b)'), /no column .* is called 'wavefrom'/],
    [processor('dspeed.processors.saturation(a, 16, a, b)'), /needs its own output/],
    [scratch('spec.json', '{"FCEventDecoder": {},\n "FCEventDecoder": {}}'), /spec.json, line 2: .*duplicated/],
  ];
  for (const [outSpec, message] of mistakes) {
    const output = alone('raw.lh5');
    await assert.rejects(convert(ramp, output, { outSpec }), message);
    assert.deepEqual(readdirSync(dirname(output)), []);
  }
  const long = runOfRows([Array(32768).fill(1)]);
  await assert.rejects(tierOf(long, BOTH_CODECS), /holds up to 32767 samples/);
});

test('the command fills words with --set, and replaces no file without --force', () => {
  const output = alone('raw');
  const spec = scratch('spec.json', JSON.stringify(specWith(undefined, { out_stream: '{filekey}-{system}.lh5' })));
  const command = ['convert', ramp, output, '--out-spec', spec, '--set', 'system=geds'];
  assert.deepEqual([daqio(command).status, existsSync(`${output}-geds.lh5`)], [0, true]);
  assert.match(daqio(command).stderr, /raw-geds.lh5: it exists; add --force/);
  assert.equal(daqio(command.slice(0, -2)).status, 2);
});
