import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FileReader } from 'daqio/rogue';
import fc from 'fast-check';
import { batch, configRecord, payload, record, rogueFile } from '../support/rogue.mjs';

const partsOf = (reader) =>
  Array.from(reader.records(), ([, { tdest, fUser, lUser }, data]) => ({
    data: Buffer.from(data),
    tdest,
    fUser,
    lUser,
  }));
const part = (size, seed = 0) => ({ data: payload(size, seed), tdest: seed & 255, fUser: 2, lUser: 255 });
const widths = [2, 4, 8, 16, 32, 64];

test('each layout at each width, recognised and forced', () => {
  const byte = fc.nat(255);
  const data = fc.tuple(fc.integer({ min: 1, max: 300 }), fc.nat()).map(([size, seed]) => payload(size, seed));
  const one = fc.record({ data, tdest: byte, fUser: byte, lUser: byte }, { noNullPrototype: true });
  const batches = fc.array(fc.array(one, { minLength: 1, maxLength: 6 }), { minLength: 1, maxLength: 4 });
  for (const layout of ['v1', 'v2', 'inverted', 'unpadded']) {
    for (const width of widths) {
      const property = fc.property(batches, (list) => {
        const bytes = Buffer.concat(list.map((parts, sequence) => record(batch(layout, parts, { width, sequence }))));
        for (const batched of [true, layout === 'unpadded' ? 'inverted' : layout]) {
          const reader = new FileReader(bytes, { batched });
          assert.deepEqual(partsOf(reader), list.flat());
          assert.equal([...reader.records()][0][1].width, layout === 'v2' ? 1 : width);
        }
      });
      fc.assert(property, { seed: width, numRuns: 40 });
    }
  }
});

test('payloads of zeros do not confuse the layouts', () => {
  for (const layout of ['v1', 'v2', 'inverted', 'unpadded']) {
    for (const width of widths) {
      for (let size = 1; size < 140; size++) {
        const parts = [size, 8].map((n) => ({ data: Buffer.alloc(n), tdest: 0, fUser: 2, lUser: 0 }));
        const reader = new FileReader(record(batch(layout, parts, { width })), { batched: true });
        assert.deepEqual(partsOf(reader), parts, `${layout}, width ${width}, size ${size}`);
      }
    }
  }
});

test('sub-records share their record, its count and the config', async () => {
  const records = [
    record(batch('v1', [part(3), part(0)]), { channel: 3 }),
    configRecord('root.A: 1'),
    record(''),
    record(batch('v1', [])),
    record(batch('v2', [part(5)]), { channel: 4 }),
  ];
  const reader = new FileReader(rogueFile(records), { batched: true, configChan: 1 });
  const seen = [];
  for await (const [header, { size }] of reader.records()) {
    seen.push([header.channel, header.size, size, reader.totCount, reader.configDict.root?.A]);
  }
  assert.deepEqual(seen, [
    [3, 32, 3, 1, undefined],
    [3, 32, 0, 1, undefined],
    [4, 14, 5, 4, 1],
  ]);
  const [[, descriptor]] = reader.records();
  assert.deepEqual(descriptor.copy().toJSON(), { size: 3, tdest: 0, fUser: 2, lUser: 255, width: 8 });
});

test('a batch of very many sub-records', () => {
  const parts = Array.from({ length: 20_000 }, (_, i) => part(1, i));
  const records = [[part(2)], parts, [part(3)]].map((list) => record(batch('v2', list)));
  assert.deepEqual(partsOf(new FileReader(rogueFile(records), { batched: true })), [part(2), ...parts, part(3)]);
});

test('a record that is no batch throws after those before it, unless it has an error or with recover', () => {
  const good = record(batch('v1', [part(9)]));
  const file = (error) => rogueFile([good, record('not a batch at all', { error }), good]);
  const iterator = new FileReader(file(0), { batched: true }).records();
  assert.equal(iterator.next().value[1].size, 9);
  assert.throws(() => iterator.next(), { code: 'ERR_DAQ_CORRUPT', offset: good.length, message: /is not a batch/ });
  assert.throws(() => partsOf(new FileReader(good, { batched: 'v2' })), /is not a V2 batch/);
  for (const [error, recover] of [
    [1, false],
    [0, true],
  ]) {
    const reader = new FileReader(file(error), { batched: true, recover, onDamage() {} });
    assert.deepEqual(partsOf(reader), [part(9), part(9)]);
    assert.deepEqual(
      reader.damage.map((loss) => [loss.offset, loss.lost_bytes]),
      [[good.length, 26]],
    );
  }
});
