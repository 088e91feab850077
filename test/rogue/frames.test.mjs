// scanFrames must give what FileReader and a DataView give, however the file is shared out among threads.
import assert from 'node:assert/strict';
import { appendFileSync } from 'node:fs';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { asArray, FileReader, scanFrames } from 'daqio/rogue';
import fc from 'fast-check';
import { scratch } from '../support/files.mjs';
import { batch, payload, record } from '../support/rogue.mjs';

const GETTERS = {
  ...{ int8: 'Int8', int16: 'Int16', int32: 'Int32', int64: 'BigInt64', float32: 'Float32', float64: 'Float64' },
  ...{ uint8: 'Uint8', uint16: 'Uint16', uint32: 'Uint32', uint64: 'BigUint64' },
};
const TYPES = Object.keys(GETTERS).flatMap((type) => [type, `${type}be`]);
const sizeOf = (type) => /\d+/.exec(type)[0] / 8;
const range = (n) => [...Array(n).keys()];
const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);

function valuesAt(bytes, type, start, count) {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const getter = `get${GETTERS[type.replace('be', '')]}`;
  return range(count).map((i) => view[getter](start + i * sizeOf(type), !type.endsWith('be')));
}

/** The rows as plain objects. */
function rowsOf(batches) {
  const rows = [];
  for (const { length, columns } of batches) {
    const cellOf = (column, i) => (column.row ? [...column.row(i)] : column[i]);
    for (const i of range(length)) {
      rows.push(Object.fromEntries(Object.entries(columns).map(([name, column]) => [name, cellOf(column, i)])));
    }
  }
  return rows;
}

/** Small stretches put their borders inside headers and payloads. */
const sharing = fc.record({ threads: fc.integer({ min: 1, max: 3 }), stretchBytes: fc.constantFrom(5, 999, 8192, 0) });

/** The first 256 KiB of a file are read in order, so tests of the threads put this in front. */
const FILLER = record(Buffer.alloc((256 << 10) - 20), { channel: 200 });

test('asArray gives any type at any address, and copies only where it must', () => {
  const bytes = Buffer.from(new Uint8Array(payload(100, 1)).buffer);
  for (const type of TYPES) {
    for (const start of range(9)) {
      const values = asArray(bytes.subarray(1), type, start, 5);
      assert.deepEqual([...values], valuesAt(bytes, type, 1 + start, 5));
      const isPlain = !type.endsWith('be') || sizeOf(type) === 1;
      assert.equal(values.buffer === bytes.buffer, isPlain && (1 + start) % sizeOf(type) === 0);
    }
  }
  assert.throws(() => asArray(bytes, 'uint16', 1), /99 bytes from byte 1 on are not a whole number/);
  assert.throws(() => asArray(bytes, 'uint32', 0, 26), /count must be an integer from 0 to 25/);
});

test('random layouts give the values that lie in the payloads', () => {
  const field = fc.record({ type: fc.constantFrom(...TYPES), count: fc.option(fc.integer({ min: 1, max: 9 })) });
  const lengths = fc.array(fc.oneof(fc.constant(3), fc.nat(40)), { maxLength: 400, size: 'max' });
  const cases = [fc.array(field, { minLength: 1, maxLength: 5 }), fc.nat(7), lengths, sharing, fc.boolean()];
  const property = fc.property(...cases, (fields, restAt, lengths, sharing, reuse) => {
    const countOf = (i, length) => (i === restAt ? length : (fields[i].count ?? 1));
    const suffixOf = (i) => (i === restAt ? '[]' : fields[i].count ? `[${fields[i].count}]` : '');
    const layout = Object.fromEntries(fields.map(({ type }, i) => [`f${i}`, type + suffixOf(i)]));
    const expected = [];
    const records = lengths.map((length, seed) => {
      const parts = fields.map(({ type }, i) => payload(countOf(i, length) * sizeOf(type), 7 * seed + i));
      const cells = fields.map(({ type }, i) => valuesAt(parts[i], type, 0, countOf(i, length)));
      const row = Object.fromEntries(cells.map((values, i) => [`f${i}`, suffixOf(i) ? values : values[0]]));
      if (seed % 5 > 0) expected.push({ flags: seed, ...row });
      return record(Buffer.concat(parts), { channel: seed % 5 > 0 ? 3 : 4, flags: seed });
    });
    const options = { layout, fields: ['flags'], channels: [3], configChan: null, reuse, ...sharing };
    assert.deepEqual(rowsOf(scanFrames(Buffer.concat([FILLER, ...records]), options)), expected);
  });
  fc.assert(property, { seed: 15, numRuns: 60 });
});

test('payloads that look like records, batches and damage give what FileReader gives', () => {
  const decoy = Buffer.concat(range(20).map((i) => record(words(i))));
  const batchOf = (layout) =>
    batch(layout, [
      { data: payload(16, 1), tdest: 3 },
      { data: payload(8, 2), tdest: 4 },
    ]);
  const content = fc.constantFrom(decoy, Buffer.alloc(0), payload(20_000, 1), ...['v1', 'v2', 'inverted'].map(batchOf));
  const item = fc
    .tuple(content, fc.nat(1), fc.nat(20))
    .map(([bytes, channel, error]) => record(bytes, { channel, error }));
  const end = fc.constantFrom(
    Buffer.alloc(0),
    Buffer.alloc(3, 9),
    words(900, 0, 1),
    words(0, 0, 4, 0),
    words(2 ** 31, 0),
  );
  const cases = [fc.array(item, { maxLength: 120, size: 'max' }), end, sharing, fc.boolean(), fc.boolean()];
  const property = fc.property(...cases, (records, end, { threads, stretchBytes }, batched, recover) => {
    const file = Buffer.concat([FILLER, ...records, end]);
    const outcomeOf = (read) => {
      const seen = { rows: [], damage: [] };
      try {
        read(seen.rows, { batched, recover, channels: [1], onDamage: (error) => seen.damage.push(error.toJSON()) });
      } catch (error) {
        seen.failure = error.toJSON();
      }
      return seen;
    };
    const expected = outcomeOf((rows, options) => {
      for (const [{ offset }, ...rest] of new FileReader(file, { ...options, log: { debug() {} } }).records()) {
        rows.push([offset, rest.at(-1).toString('hex'), batched ? rest[0].tdest : undefined]);
      }
    });
    const actual = outcomeOf((rows, options) => {
      const own = { layout: 'data:uint8[]', fields: batched ? ['offset', 'tdest'] : ['offset'], configChan: null };
      for (const { length, columns } of scanFrames(file, {
        ...options,
        ...own,
        threads,
        stretchBytes: stretchBytes && stretchBytes + 200,
      })) {
        for (const i of range(length)) {
          rows.push([columns.offset[i], Buffer.from(columns.data.row(i)).toString('hex'), columns.tdest?.[i]]);
        }
      }
    });
    assert.deepEqual(actual, expected);
  });
  fc.assert(property, { seed: 16, numRuns: 60 });
});

test('a record that does not fit is an error after the rows before it, or is counted', () => {
  const file = Buffer.concat([
    record(words(1)),
    record(words(2)),
    record(Buffer.alloc(7), { channel: 2 }),
    record(words(3)),
  ]);
  const seen = [];
  assert.throws(
    () => {
      for (const { columns } of scanFrames(file, { layout: { n: 'uint32' } })) seen.push(...columns.n);
    },
    { code: 'ERR_DAQ_FORMAT', offset: 24, message: /channel 2, the payload has 7 bytes, but the layout takes 4;/ },
  );
  assert.deepEqual(seen, [1, 2]);
  const skipping = scanFrames(file, { layout: 'n:uint32,_rest:uint16[]', skipMisfits: true });
  assert.deepEqual([rowsOf(skipping).map(({ n }) => n), skipping.misfits], [[1, 2, 3], 1]);
  for (const [events, rows] of [
    [[1, 2], [{ n: 2 }]],
    [[3], [{ n: 3 }]],
  ]) {
    assert.deepEqual(rowsOf(scanFrames(file, { layout: 'n:uint32', events })), rows);
  }
});

test('the config holds for all rows of a batch, and YAML among the rows gets a warning', () => {
  const yaml = (gain) => record(Buffer.from(`root.Gain: ${gain}\n`), { channel: 1 });
  const file = Buffer.concat([yaml(1), record(words(1)), record(words(2)), yaml(2), record(words(3)), yaml(3)]);
  const frames = scanFrames(file, { layout: { n: 'uint32' }, configChan: 1 });
  const seen = Array.from(frames, ({ columns }) => [frames.configDict.root.Gain, ...columns.n]);
  assert.deepEqual(
    [seen, frames.configDict],
    [
      [
        [1, 1, 2],
        [2, 3],
      ],
      { root: { Gain: 3 } },
    ],
  );
  const warnings = [];
  const options = { fields: ['size'], onWarning: (text) => warnings.push(text) };
  assert.equal(rowsOf(scanFrames(file, options)).length, 6);
  assert.equal(rowsOf(scanFrames(file, { ...options, channels: [0] })).length, 3);
  assert.match(warnings.join('\n'), /^<memory>: channel 1 holds YAML[^\n]*$/);
});

test('collect joins files, compressed or not, and kept batches keep their values', async () => {
  const file = Buffer.concat(range(30_000).map((i) => record(Buffer.concat([words(i, i + 1), Buffer.alloc(101)]))));
  const inputs = [scratch('run.dat', file), scratch('run.dat.gz', gzipSync(file))];
  const layout = { size: 'uint32', next: 'uint32[1]', _rest: 'uint8[]' };
  const { length, columns } = await scanFrames(inputs, { layout, fields: ['header_size'], reuse: true }).collect();
  const numbers = Uint32Array.from([...range(30_000), ...range(30_000)]);
  assert.deepEqual([length, columns.next.shape, columns.header_size[0]], [60_000, [60_000, 1], 109]);
  assert.deepEqual([columns.size, columns.next.data], [numbers, numbers.map((n) => n + 1)]);
  const kept = [...scanFrames(inputs, { layout })];
  assert.ok(kept.length > 4);
  assert.deepEqual(Uint32Array.from(kept.flatMap(({ columns }) => [...columns.size])), numbers);
  const none = await scanFrames(inputs[0], { layout: 'a:int64be[3],b:float32[]', channels: [9] }).collect();
  assert.deepEqual([none.columns.a.shape, none.columns.b.data], [[0, 3], new Float32Array()]);
  const ragged = Buffer.concat([record(words(1)), record(words(1, 2))]);
  await assert.rejects(scanFrames(ragged, { layout: 'n:uint32[]' }).collect(), /2 values come after rows with 1/);
});

test('a scan can be closed or aborted at any point, and follows a growing file until the timeout', async () => {
  const path = scratch('run.dat', Buffer.concat(range(5000).map((i) => record(Buffer.alloc(1000 + (i % 2))))));
  const layout = { bytes: 'uint8[]' };
  const closed = scanFrames(path, { layout });
  assert.equal(Array.from(closed, () => closed.close()).length, 1);
  const pending = closed[Symbol.asyncIterator]().next();
  closed.close();
  assert.equal((await pending).done, true);
  const stopper = new AbortController();
  await assert.rejects(async () => {
    for await (const batch of scanFrames(path, { layout, signal: stopper.signal }))
      stopper.abort(`after ${batch.length}`);
  }, /after 1/);

  const growing = scratch('growing.dat', record(words(1)));
  const followed = scanFrames(growing, { layout: 'n:uint32', timeout: 100, onDamage() {} });
  const seen = [];
  for await (const { columns } of followed) {
    if (seen.push(...columns.n) === 1) appendFileSync(growing, Buffer.concat([record(words(2)), words(8)]));
  }
  assert.deepEqual([seen, followed.timed_out, followed.damage[0].lost_bytes], [[1, 2], true, 4]);
});

test('a wrong layout or option is named', () => {
  for (const [options, message] of [
    [{ layout: 'a:uint8[],b:uint8[]' }, /a and b both have it/],
    [{ layout: { a: 'uint24' } }, /field a must be one of int8/],
    [{ layout: 'a:uint8,a:uint8' }, /two fields named a/],
    [{ layout: { _a: 'uint8' } }, /no columns/],
    [{ fields: ['tdest'] }, /fields\[0\] must be one of 'offset'/],
    [{ layout: 'a:uint8', channel: 1 }, /options has no 'channel'/],
  ]) {
    assert.throws(() => scanFrames(record(words(1)), options), message);
  }
});
