// Compares the config's YAML with PyYAML itself, on seeded random documents.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { formatYaml } from '../../dist/rogue/config/format.js';
import { parseYaml } from '../../dist/rogue/config/parse.js';
import { configDicts } from '../support/config-values.mjs';

const seed = Number(process.env.SEED ?? 1);
const sample = (arbitrary, numRuns) => fc.sample(arbitrary, { seed, numRuns });

function valueOf(tagged) {
  if (Array.isArray(tagged)) return tagged.map(valueOf);
  if (typeof tagged !== 'object' || tagged === null) return tagged;
  if ('dict' in tagged) return Object.fromEntries(tagged.dict.map(([key, item]) => [key, valueOf(item)]));
  if ('int' in tagged) return Number.isSafeInteger(Number(tagged.int)) ? Number(tagged.int) : BigInt(tagged.int);
  if ('float' in tagged) return Number(tagged.float);
  return 'bytes' in tagged ? Buffer.from(tagged.bytes, 'base64') : new Date(tagged.date);
}

function ask(requests) {
  const script = fileURLToPath(new URL('pyyaml_peer.py', import.meta.url));
  const input = requests.map((request) => `${JSON.stringify(request)}\n`).join('');
  const output = execFileSync(process.env.PYTHON ?? 'python3', ['-X', 'utf8', script], { input, maxBuffer: 2 ** 30 });
  return String(output)
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
}

function compare(answers, atLeast) {
  const read = answers.filter((answer) => !answer.refused);
  assert.ok(read.length >= atLeast, `PyYAML read only ${read.length}`);
  for (const { text, value } of read) {
    const ours = () => parseYaml(Buffer.from(text));
    if (/[\u2028\u2029]/.test(text)) assert.throws(ours, /separator that is not escaped/);
    else assert.doesNotThrow(() => assert.deepEqual(ours(), valueOf(value)), JSON.stringify(text));
  }
}

test('PyYAML reads what we write to the same values', () => {
  const dicts = sample(configDicts, 400);
  ask(dicts.map((dict) => ({ text: formatYaml(dict) }))).forEach(({ value }, i) => {
    assert.deepEqual(valueOf(value), dicts[i]);
  });
});

test('we read what PyYAML writes, in each style, to the same values', () => {
  const options = fc.record({
    default_flow_style: fc.constantFrom(false, false, true, null),
    default_style: fc.constantFrom(null, null, null, '"', "'", '|', '>'),
    allow_unicode: fc.boolean(),
    explicit_start: fc.boolean(),
    line_break: fc.constantFrom('\n', '\r\n'),
    width: fc.constantFrom(20, 80),
  });
  compare(ask(sample(fc.record({ text: configDicts.map(formatYaml), options }), 500)), 500);
});

test('brackets and quotes that continue at any indentation are read to the same values', () => {
  const gap = fc.constantFrom('', ' ', '\n', '\n', '\n ', '\n  ', '\n     ', '\n\n', ' # note ]\n', '\r\n', '\r');
  const join = (...parts) =>
    fc
      .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
      .map((texts) => texts.join(''));
  const list = (item) => fc.array(join(gap, item, gap), { maxLength: 3 }).map((items) => items.join(','));
  const quoted = fc.oneof(join('"a ]\\"', gap, 'b"'), join("'it''s [", gap, "'"), join('"x\\\n', 'y"'));
  const { flow } = fc.letrec((tie) => ({
    item: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom('1', "it's", 'a b', 'a\nb', '!!str 2', '0x1f'),
      quoted,
      tie('flow'),
    ),
    flow: fc.oneof(join('[', list(tie('item')), gap, ']'), join('{', gap, 'k: ', gap, tie('item'), gap, '}')),
  }));
  const value = fc.oneof(
    flow,
    flow,
    quoted,
    join('&x ', flow),
    join(flow, '# note'),
    fc.constantFrom("don't [", '|\n        "[\n\n        {', 'a\n        "b'),
  );
  const entry = (key) =>
    fc.oneof(
      ...[`${key}: `, `${key}:\n  b: `, `"${key}":\n- `, `${key}:\n  - - c: `, `${key}: # [\n   `].map((start) =>
        join(start, value, '\n'),
      ),
    );
  const texts = sample(join(fc.constantFrom('', '---\n'), entry('p'), entry('q'), entry('r')), 1500);
  compare(ask(texts.map((text) => ({ text }))), 1200);
});

test('scalars that are nearly numbers, booleans or dates have the same type and value', () => {
  const pieces = [...'00112589__..::-+eEfF', '0x', '0b', '0o', '59', '60', 'e+', 'e-', '123456789123', 'inf', 'NaN'];
  const words = [
    'yes',
    'No',
    'ON',
    'oFF',
    'y',
    'null',
    'Null',
    '~',
    '2019-08-22',
    '2020-2-29',
    ' 06:28:18',
    'T6:28:18.25',
    'Z',
    ' -7',
    '+01:30',
  ];
  const text = fc.oneof(...[pieces, pieces, words].map((list) => fc.array(fc.constantFrom(...list), { maxLength: 5 })));
  const tag = fc.constantFrom('', '', '', '', '!!float ', '!!str ');
  const lines = sample(fc.tuple(tag, text), 12_000).map(([tag, parts]) => `a: ${tag}${parts.join('')}\n`);
  const unique = [...new Set(lines)];
  compare(ask(unique.map((text) => ({ text }))), unique.length / 2);
});
