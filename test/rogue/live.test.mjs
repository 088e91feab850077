import assert from 'node:assert/strict';
import { once } from 'node:events';
import { appendFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { test } from 'node:test';
import { FileReader } from 'daqio/rogue';
import { OpenSource } from '../../dist/io/source.js';
import { configRecord, payload, record, recordsOf, recordsOfAsync, rogueFile } from '../support/rogue.mjs';

/** A peer string, and the promise of the socket at its other end. */
async function serve(t) {
  const server = createServer({ noDelay: true });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const socket = once(server, 'connection').then(([one]) => one.on('error', () => {}));
  t.after(async () => {
    server.close();
    (await socket).destroy();
  });
  return [`tcp://connect/${server.address().port}/127.0.0.1`, socket];
}

const [a, b] = [record('a'), record(payload(400_000))];

for (const recover of [false, true]) {
  test(`a growing file is followed over timeouts, recover: ${recover}`, async () => {
    const path = rogueFile([]);
    const reader = new FileReader([rogueFile([a]), path], { configChan: 1, timeout: 1, recover });
    assert.deepEqual(recordsOf(reader), [a]);
    assert.equal(reader.timed_out, true);
    appendFileSync(path, Buffer.concat([configRecord('root.A: 1'), a, b.subarray(0, 300_000)]));
    assert.deepEqual(await recordsOfAsync(reader), [a]);
    assert.deepEqual(recordsOf(reader), []);
    appendFileSync(path, b.subarray(300_000));
    assert.deepEqual(recordsOf(reader), [b]);
    assert.deepEqual(
      [reader.timed_out, reader.totCount, reader.configValue('root.A'), reader.damage],
      [true, 3, 1, []],
    );
    reader.close();
  });

  test(`a record comes as soon as it is whole, recover: ${recover}`, async (t) => {
    const [peer, connected] = await serve(t);
    const reader = new FileReader(peer, { recover, onDamage() {} });
    const iterator = reader.records()[Symbol.asyncIterator]();
    const first = iterator.next();
    const socket = await connected;
    for (const byte of a) await new Promise((resolve) => socket.write(Buffer.of(byte), resolve));
    assert.equal(String((await first).value[1]), 'a');
    await iterator.return();
    socket.end(Buffer.concat([b, b.subarray(0, 100)]));
    assert.deepEqual(await recordsOfAsync(reader), [b]);
    assert.deepEqual([reader.timed_out, reader.totCount, reader.damage[0].code], [false, 2, 'ERR_DAQ_TRUNCATED']);
  });
}

test('a large record that is filtered out may span a timeout', () => {
  const path = rogueFile([b.subarray(0, 300_000)]);
  const reader = new FileReader(path, { channels: [4], timeout: 1 });
  assert.deepEqual(recordsOf(reader), []);
  const wanted = record('c', { channel: 4 });
  appendFileSync(path, Buffer.concat([b.subarray(300_000), wanted]));
  assert.deepEqual(recordsOf(reader), [wanted]);
  assert.equal(reader.totCount, 2);
  reader.close();
});

test('a signal ends the wait with its reason, and the stream stays usable', async (t) => {
  const [peer, connected] = await serve(t);
  const opening = OpenSource.openAsync(peer);
  (await connected).write(Buffer.concat([a, a]));
  const reader = new FileReader(await opening);
  const controller = new AbortController();
  const loop = async () => {
    for await (const _ of reader.records({ signal: controller.signal })) {
      if (_ && reader.totCount === 2) setImmediate(() => controller.abort('enough'));
    }
  };
  await assert.rejects(loop, (reason) => reason === 'enough');
  (await connected).end(b);
  assert.deepEqual(await recordsOfAsync(reader), [b]);
  await assert.rejects(recordsOfAsync(reader), /cannot be read again/);
  await assert.rejects(recordsOfAsync(new FileReader(a, { signal: AbortSignal.abort() })), { name: 'AbortError' });
});

test('closing during an awaited read ends the loop', async (t) => {
  const [peer, connected] = await serve(t);
  const reader = new FileReader(peer);
  const reading = recordsOfAsync(reader);
  await connected;
  assert.throws(() => reader.records(), /still pending/);
  reader.close();
  assert.deepEqual(await reading, []);
});

for (const options of [{}, { recover: true }, { channels: [4] }]) {
  test(`closing after a timeout inside a record lists its bytes: ${JSON.stringify(options)}`, () => {
    for (const held of [0, 3, 300_000]) {
      const reader = new FileReader(rogueFile([a, b.subarray(0, held)]), { ...options, timeout: 1, onDamage() {} });
      recordsOf(reader);
      assert.deepEqual(reader.damage, []);
      reader.close();
      assert.deepEqual(
        reader.damage.map((loss) => [loss.code, loss.offset, loss.lost_bytes]),
        held > 0 ? [['ERR_DAQ_TRUNCATED', a.length, held]] : [],
      );
    }
  });
}
