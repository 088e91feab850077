import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { FileReader } from 'daqio/rogue';
import fc from 'fast-check';
import { formatYaml } from '../../dist/rogue/config/format.js';
import { parseYaml } from '../../dist/rogue/config/parse.js';
import { configDicts } from '../support/config-values.mjs';
import { root, scratch } from '../support/files.mjs';
import { configRecord, record, recordsOf, rogueFile } from '../support/rogue.mjs';

function read(...texts) {
  const records = texts.flatMap((text) => [configRecord(text), record('data')]);
  const reader = new FileReader(Buffer.concat(records), { configChan: 1, onDamage() {} });
  assert.equal(recordsOf(reader).length, texts.length);
  return reader;
}

test('brackets and quotes may continue at any indentation, as in PyYAML', () => {
  const text = `root:\n  list: [\n  1, it's,\n{a: 2\n}, # ]\n  ]# note\n  text: |\n    "[\n    x\n  words: "one\ntwo"\n`;
  assert.deepEqual(read(text).configDict, { root: { list: [1, "it's", { a: 2 }], text: '"[\nx\n', words: 'one two' } });
  assert.throws(() => parseYaml(Buffer.from('a:\n  b: [\n  1,\n  }\n')), /in line 4/);
});

test('scalars are read as PyYAML reads them', () => {
  const values = {
    True: true,
    oFF: 'oFF',
    OFF: false,
    y: 'y',
    '~': null,
    None: 'None',
    '-0xdead_beef': -0xdeadbeef,
    '0b101': 5,
    '017': 15,
    '018': '018',
    '0o17': '0o17',
    '-0': 0,
    '1_000': 1000,
    9007199254740991: 2 ** 53 - 1,
    '0x20000000000000': 2n ** 53n,
    '1:30': 90,
    '0:40:32': '0:40:32',
    '0:40:32.5': 2432.5,
    '1e5': '1e5',
    '1.0e5': '1.0e5',
    '1.0e+5': 1e5,
    '-.5': '-.5',
    '-.inf': -Infinity,
    "!!float '3'": 3,
    "!!float 'nan'": NaN,
    "!!float '-3,974,261.008'": -3974261.008,
    "!!int '0x10'": 16,
    '!!str 12': '12',
    "'12'": '12',
    '!!binary aGk=': Buffer.from('hi'),
    '2019-08-22 06:28:18 PDT': '2019-08-22 06:28:18 PDT',
    '2019-08-22 06:28:18.5 -7': new Date('2019-08-22T13:28:18.5Z'),
  };
  for (const [text, value] of Object.entries(values))
    assert.deepEqual(read(`a: ${text}`).configValue('a'), value, text);
});

test('dotted keys set a leaf, and plain keys replace children one by one', () => {
  const reader = read(
    'root: {Adc: {Gain: 1, Mode: a}, Dac: {Level: 2}, Leaf: 3}',
    'root.Dac.Ch[1].Level: 4\nroot.Leaf.Below: 5',
    'root: {Adc: {Gain: 6}}\nother: 7',
    '',
  );
  assert.deepEqual(reader.configDict, {
    root: { Adc: { Gain: 6 }, Dac: { Level: 2, 'Ch[1]': { Level: 4 } }, Leaf: { Below: 5 } },
    other: 7,
  });
  assert.deepEqual(reader.damage, []);
  assert.throws(() => reader.configValue('root.Adc.Mode'), /'root\.Adc\.Mode': root\.Adc has no 'Mode'/);
  assert.throws(() => read().configValue('root'), /no config record/);
});

test('an update of an alias changes that path alone', () => {
  const reader = read('r:\n  a: &x {v: 1, w: 2}\n  b: *x\n  c: {<<: *x, w: 3}', 'r.a.v: 9');
  assert.deepEqual(reader.configDict.r, { a: { v: 9, w: 2 }, b: { v: 1, w: 2 }, c: { v: 1, w: 3 } });
});

test('a key is only ever data', () => {
  const reader = read('__proto__: {a: 1}', '__proto__.b: 2\nconstructor.prototype.c: 3', 'r: {s: text, l: [1]}');
  assert.deepEqual(Object.keys(reader.configDict), ['__proto__', 'constructor', 'r']);
  assert.deepEqual(reader.configValue('__proto__'), { a: 1, b: 2 });
  assert.deepEqual([{}.a, {}.b, {}.c], [undefined, undefined, undefined]);
  for (const path of ['toString', 'r.__proto__', 'r.s.length', 'r.l.length']) {
    assert.throws(() => reader.configValue(path), RangeError);
  }
});

test('a record that cannot be read is named, changes nothing and costs no data', () => {
  const laughs = Array.from({ length: 30 }, (_, i) => `k${i + 1}: &k${i + 1} [*k${i}, *k${i}, *k${i}]`);
  const refused = {
    ERR_DAQ_CORRUPT: [
      'a: [',
      'text',
      'a: *x',
      'a: &x [*x]',
      'a: 2\n---\na: 3',
      'a: !!python/name:os.system',
      "a: !!float '1,5'",
      'a: 2019-02-30',
      Buffer.of(0x61, 0x3a, 0x20, 0xff),
    ],
    ERR_DAQ_LIMIT: [
      ['k0: &k0 x', ...laughs].join('\n'),
      `a: ${'['.repeat(100_000)}`,
      `a: 2\n${'b.'.repeat(70)}c: 1`,
      `a: ${'9'.repeat(30_000)}`,
    ],
  };
  for (const [code, texts] of Object.entries(refused)) {
    for (const text of texts) {
      const reader = read('a: 1', text, 'b: 2');
      assert.deepEqual(reader.configDict, { a: 1, b: 2 });
      assert.deepEqual(
        reader.damage.map((loss) => [loss.code, loss.offset]),
        [[code, 24]],
        String(text).slice(0, 30),
      );
    }
  }
});

test('a data channel taken for config does not fill the memory', () => {
  const { damage } = read(...Array(1200).fill(Buffer.of(0xff)));
  assert.equal(damage.length, 1000);
  assert.match(damage.at(-1).message, /no more of these are listed/);
});

test('input at and past the limits takes less than 500 MB', () => {
  const huge = Buffer.from(Uint32Array.of(600 * 2 ** 20 + 4, 1 << 24).buffer);
  const bomb = [gzipSync(huge), ...Array(600).fill(gzipSync(Buffer.alloc(2 ** 20, 'a'))), gzipSync(record('data'))];
  const files = [
    scratch('bomb.gz', Buffer.concat(bomb)),
    rogueFile([configRecord(`a: [${'1,'.repeat(8_000_000)}]`), record('data')]),
    rogueFile([configRecord(`a: [${'[],'.repeat(499_000)}]`), record('data')]),
  ];
  const script = `const reader = new (require('daqio/rogue').FileReader)(process.argv.slice(1), { configChan: 1, onDamage() {} });
    console.log(JSON.stringify([[...reader.records()].length, reader.damage.map((e) => e.code), process.resourceUsage().maxRSS]));`;
  const [count, codes, kilobytes] = JSON.parse(execFileSync(process.execPath, ['-e', script, ...files], { cwd: root }));
  assert.deepEqual([count, codes], [3, ['ERR_DAQ_LIMIT', 'ERR_DAQ_LIMIT']]);
  assert.ok(kilobytes < 500_000, `${kilobytes} kB`);
});

test('what is written is read back the same', () => {
  const property = fc.property(configDicts, (dict) => assert.deepEqual(parseYaml(Buffer.from(formatYaml(dict))), dict));
  fc.assert(property, { seed: 3, numRuns: 300 });
  assert.throws(() => formatYaml({ a: new Map() }), TypeError);
});
