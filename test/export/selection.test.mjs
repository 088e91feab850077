// Pulse fields, where, and several inputs, in convert and dump.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { scan } from 'daqio';
import { daqio, scratch } from '../support/files.mjs';
import { configRecord, record } from '../support/rogue.mjs';
import { simulated } from '../support/runs.mjs';
import { folderWith } from '../tasks/support.mjs';
import { converted, readLh5 } from './support.mjs';

const runs = [1, 2].map((seed) => simulated({ events: 700, channels: 3, samples: 1836, sparse: true, seed }));
const where = { trapEmax: [3000, Infinity] };
const fields = ['file', 'eventnumber', 'trace_idx', 'trapEmax'];
const { columns, length, pulse } = await scan(runs, { fields, where }).collect();

test('convert and dump select the rows that scan does, with one set of parameters for all inputs', async () => {
  assert.ok(length > 100 && length < 1300);
  const rows = Array.from({ length }, (_, i) => fields.map((field) => columns[field][i]).join());
  const csv = [fields.join(), ...rows, ''].join('\n');
  assert.equal(readFileSync((await converted(runs, 'out.csv', { fields, where })).path, 'utf8'), csv);
  const flags = ['--csv', '--fields', fields.join(), '--where', 'trapEmax=3000:'];
  assert.equal(daqio(['dump', ...runs, ...flags]).stdout, csv);
  assert.equal(daqio(['dump', ...runs, ...flags, '--pulse', scratch('pulse.json', JSON.stringify(pulse))]).stdout, csv);
});

test('LH5 has the same rows', async () => {
  const { path, rows } = await converted(runs, 'out.lh5', { where });
  const file = await readLh5(path);
  assert.equal(rows, length);
  assert.deepEqual([...file['FCEvent/eventnumber']], [...columns.eventnumber]);
  assert.deepEqual([...file['FCEvent/channel']], [...columns.trace_idx]);
});

test('dump prints several inputs in turn, and counts on through the segments of a run', () => {
  const first = (path) => daqio(['dump', path, '--events', '3:5', '--json']).stdout;
  assert.equal(first(runs[0]).split('\n').length, 3);
  assert.equal(daqio(['dump', ...runs, '--events', '3:5', '--json']).stdout, first(runs[0]) + first(runs[1]));
  const segment = (text, data) => Buffer.concat([configRecord(text), record(data), record(data)]);
  const at = folderWith({ 'run.dat.1': segment('root:\n  A: 1\n', '1'), 'run.dat.2': segment('root:\n  B: 2\n', '2') });
  const dump = (...flags) => daqio(['dump', at('run.dat.1'), '--segments', ...flags]).stdout;
  assert.equal(dump('--csv', '--fields', 'index,data', '--events', '1:3'), 'index,data\n1,31\n2,32\n');
  assert.deepEqual(JSON.parse(dump('--config', '--json')), { root: { A: 1, B: 2 } });
});
