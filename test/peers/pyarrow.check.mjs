import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { convert, FileReader, scan, SCAN_FIELDS } from 'daqio';
import { root, scratch } from '../support/files.mjs';
import { askPython } from '../support/production.mjs';

const data = (name) => join(root, '../shared/data', name);
const quiet = { onDamage() {}, onWarning() {} };
const runs = Array(3).fill(data('fcio/th228.fcio'));
const rogue = data('rogue/config.dat');

const paths = [];
for (const [sources, options] of [[runs, { fields: SCAN_FIELDS }], [rogue], [runs, { events: [0, 0] }]]) {
  paths.push(scratch('out.arrow'));
  await convert(sources, paths.at(-1), { ...quiet, ...options });
}
const [traces, records, empty] = askPython('pyarrow_peer.py', paths);

test('pyarrow reads every field of scan, and the Configs', () => {
  const batches = [...scan(runs, { fields: SCAN_FIELDS, onDamage() {} })];
  for (const field of SCAN_FIELDS) {
    const values = batches.flatMap(({ columns }) => [...columns[field === 'waveform' ? 'wf_sum' : field]]);
    assert.deepEqual(traces.columns[field], field.endsWith('_nsec') ? values.map(String) : values, field);
  }
  assert.equal(traces.types.waveform, 'fixed_size_list<item: uint16>[1836]');
  assert.equal(traces.types.unix_time_utc_nsec, 'timestamp[ns, tz=UTC]');
  assert.deepEqual(traces.config, batches[0].config.toJSON());
  assert.deepEqual(
    traces.configs.map((entry) => entry.first_row),
    [0, 1000, 2000],
  );
});

test('pyarrow reads Rogue records', () => {
  const expected = Array.from(new FileReader(rogue).records(), ([header, bytes]) => [
    header.channel,
    bytes.toString('hex'),
  ]);
  assert.ok(expected.length > 0);
  assert.deepEqual(
    records.columns.payload.map((hex, i) => [records.columns.channel[i], hex]),
    expected,
  );
  assert.equal(records.types.payload, 'binary');
});

test('pyarrow reads a file with no rows', () => {
  assert.deepEqual(empty.columns.fpga_energy, []);
});
