// Every ts, js and sh block of README.md and docs/ runs. A block that cannot run alone is marked as text.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { examplesOf, pages } from './blocks.mjs';
import { runExample, typeErrors } from './run.mjs';

// test/peers/docs.check.mjs runs the Python ones.
const examples = pages.flatMap(examplesOf).filter(({ kind }) => kind !== 'python');
const typed = examples.filter(({ kind }) => kind === 'ts');
const [errorsOfWrong, ...errors] = typeErrors([
  "import { fcio_open } from 'daqio';\nfcio_open(42);",
  ...typed.map(({ code }) => code),
]);

// One at a time, since examples may name the same port.
describe('the examples', () => {
  for (const example of examples) {
    test(example.place, async () => {
      if (example.kind === 'ts') assert.ifError(errors[typed.indexOf(example)] || null);
      await runExample(example);
    });
  }
});

describe('the runner', () => {
  test('finds the blocks that run, and the daqio lines in them', () => {
    const text =
      '```text\ndaqio a\n```\n\n```sh\nnpm install daqio\nnpx daqio b \\\n--c\n```\n\n- ```\n  ```ts\n  d;\n  ```\n';
    assert.deepEqual(examplesOf({ path: 'page', text }), [
      { place: 'page:5', kind: 'sh', code: 'npx daqio b  --c' },
      { place: 'page:12', kind: 'ts', code: '  d;\n' },
    ]);
    assert.ok(typed.length > 0);
  });

  test('fails on a wrong type', () => assert.match(errorsOfWrong, /TS2345|TS2769/));

  for (const [kind, code] of [
    ['ts', "import { fcio_open } from 'daqio';\nusing io = fcio_open('none.fcio');"],
    ['sh', 'npx daqio info none.fcio | cat\ndaqio info run.fcio'],
    ['sh', 'daqio info none.fcio &'],
  ]) {
    test(`fails on ${JSON.stringify(code)}`, () => assert.rejects(runExample({ kind, code }), /No such file/i));
  }
});
