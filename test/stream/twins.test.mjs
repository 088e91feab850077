// The stream examples of Rogue's documents, in strict TypeScript. Each checks its own result.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { runExample, typeErrors } from '../docs/run.mjs';

const folder = new URL('twins/', import.meta.url);
const names = readdirSync(folder);
const codes = names.map((name) => readFileSync(new URL(name, folder), 'utf8'));

test('the twins pass the type checker', () => assert.equal(typeErrors(codes).join(''), ''));
names.forEach((name, i) => test(name, () => runExample({ kind: 'ts', code: codes[i] })));
