import assert from 'node:assert/strict';
import { once } from 'node:events';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { DaqError, FileReader } from 'daqio/rogue';
import { scratch } from '../support/files.mjs';
import { payload, record, recordsOf, recordsOfAsync, rogueFile } from '../support/rogue.mjs';

const records = [20, 0, 9].map((size) => record(payload(size)));
const bytes = Buffer.concat(records);
const header = (word) => Buffer.from(Uint32Array.of(word, 0).buffer);
const lossesOf = (reader) => reader.damage.map((error) => [error.code, error.offset, error.lost_bytes]);

test('a file cut anywhere gives its whole records and lists the rest', async () => {
  for (let size = 0; size < bytes.length; size++) {
    const whole = records.filter((_, i) => Buffer.concat(records.slice(0, i + 1)).length <= size);
    const end = Buffer.concat(whole).length;
    const cut = bytes.subarray(0, size);
    for (const [source, recover] of [cut, gzipSync(cut)].flatMap((one) => [false, true].map((flag) => [one, flag]))) {
      const reader = new FileReader(source, { recover, onDamage() {} });
      assert.deepEqual(recordsOf(reader), whole);
      assert.deepEqual(await recordsOfAsync(reader), whole);
      assert.deepEqual(lossesOf(reader), size > end ? [['ERR_DAQ_TRUNCATED', end, size - end]] : []);
    }
  }
});

test('a cut end warns once and the next file is read, or it throws with strict', async () => {
  const files = [scratch('cut', bytes.subarray(0, -2)), rogueFile(records)];
  const warned = once(process, 'warning');
  assert.equal(recordsOf(new FileReader(files)).length, 5);
  assert.match((await warned)[0].message, /cut: at byte 36: .* 15 bytes are left unread/);
  const strict = new FileReader(files, { strict: true });
  assert.throws(() => recordsOf(strict), { code: 'ERR_DAQ_TRUNCATED', path: files[0], offset: 36 });
  await assert.rejects(recordsOfAsync(strict), DaqError);
  assert.equal(strict.totCount, 2);
});

test('a bad length throws after the records before it', async () => {
  for (const [word, code] of [
    [3, 'ERR_DAQ_CORRUPT'],
    [2 ** 30 + 5, 'ERR_DAQ_LIMIT'],
  ]) {
    const reader = new FileReader(rogueFile([bytes, header(word), bytes]));
    assert.throws(() => recordsOf(reader), { code, offset: bytes.length });
    assert.equal(reader.totCount, 3);
    await assert.rejects(recordsOfAsync(reader), { code, offset: bytes.length });
    assert.equal(reader.totCount, 3);
  }
});

test('a length past the end reserves nothing, whether the record is wanted or not', async () => {
  const lying = Buffer.concat([bytes, header(2 ** 30), payload(1000)]);
  for (const source of [rogueFile([lying]), gzipSync(lying)]) {
    for (const options of [{}, { channels: [] }, { recover: true }]) {
      const reader = new FileReader(source, {
        ...options,
        onDamage: () => sizes.push(process.memoryUsage().arrayBuffers),
      });
      const sizes = [];
      recordsOf(reader);
      await recordsOfAsync(reader);
      assert.deepEqual(lossesOf(reader), [['ERR_DAQ_TRUNCATED', bytes.length, 1008]]);
      assert.ok(sizes[0] < 2 ** 28);
    }
  }
});

test('cut compressed data is reported, even between records', () => {
  const reader = new FileReader(gzipSync(bytes).subarray(0, -4), { onDamage() {} });
  assert.deepEqual(recordsOf(reader), records);
  assert.deepEqual(lossesOf(reader), [['ERR_DAQ_TRUNCATED', bytes.length, 0]]);
});

test('a wrong gzip checksum throws after the records, and with recover puts them all in doubt', () => {
  const packed = gzipSync(bytes);
  packed[packed.length - 6] ^= 1;
  const reader = new FileReader(packed, { compression: 'gzip' });
  assert.throws(() => recordsOf(reader), { code: 'ERR_DAQ_CORRUPT', offset: 0, lost_bytes: bytes.length });
  assert.equal(reader.totCount, 3);
  const recovering = new FileReader(packed, { recover: true, compression: 'gzip', onDamage() {} });
  assert.equal(recordsOf(recovering).length, 3);
  assert.match(
    recovering.damage[0].message,
    new RegExp(`at byte 0: .* ${bytes.length} bytes before them may be wrong`),
  );
});

test('a file of another kind says what it looks like', async () => {
  const others = {
    'an FCIO file': Buffer.concat([Buffer.from('ff3565c4', 'hex'), Buffer.from('FlashCamV1'), Buffer.alloc(60)]),
    text: Buffer.from('root:\n  Time: 12\n'),
    'an HDF5 file': Buffer.from('\x89HDF\r\n\x1a\n\0\0\0\0', 'latin1'),
    zeros: Buffer.alloc(500),
    'binary data of another kind': Buffer.alloc(500, 0xf1),
  };
  for (const [kind, content] of Object.entries(others)) {
    for (const recover of [false, true]) {
      const reader = new FileReader(scratch('other', content), { recover });
      const expected = { code: 'ERR_DAQ_FORMAT', offset: 0, message: new RegExp(`it looks like ${kind}`) };
      assert.throws(() => recordsOf(reader), expected);
      await assert.rejects(recordsOfAsync(reader), expected);
    }
  }
  assert.throws(() => recordsOf(new FileReader('.')), { code: 'EISDIR' });
});
