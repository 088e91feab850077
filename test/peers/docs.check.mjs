// The manual's Python examples, which need the packages of .ci/python-production.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { examplesOf, pages } from '../docs/blocks.mjs';
import { runExample } from '../docs/run.mjs';

const examples = pages.flatMap(examplesOf).filter(({ kind }) => kind === 'python');
for (const example of examples) test(example.place, () => runExample(example));

test('a Python example that fails is noticed', () =>
  assert.rejects(runExample({ ...examples[0], code: 'assert False' }), /AssertionError/));
