import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { test } from 'node:test';
import * as rogue from 'daqio/rogue';
import { scratch } from '../support/files.mjs';
import { record, rogueFile } from '../support/rogue.mjs';

const { DataReceiver, Device, FileReader, Frame, LocalVariable, Logging, Master, Root, segments } = rogue;
const { StreamReaderDevice, StreamWriterDevice } = rogue;

function recorder(path = scratch('run.dat')) {
  const root = new Root();
  const gain = root.add(new Device({ name: 'Adc' })).add(new LocalVariable({ name: 'Gain', value: 1 }));
  const writer = root.add(new StreamWriterDevice({ name: 'Writer', configChan: 1 }));
  writer.DataFile.set(path);
  const source = new Master();
  source.pipe(writer.getChannel(0));
  return { root, gain, writer, path, send: (text) => source.sendFrame(Frame.from(Buffer.from(text))) };
}

test('each record is read back with the tree as it stood', async () => {
  const { root, gain, writer, path, send } = recorder();
  writer.MaxFileSize.set(700);
  writer.Open();
  assert.throws(() => writer.Open(), /await Close/);
  const values = [1, 2n ** 70n, 'no', 1e-7, NaN, [1, { a: '0x10' }], ...Array(40).keys()];
  for (const value of values) {
    gain.set(value);
    send('data');
  }
  root.Adc.add(new LocalVariable({ name: 'Late', value: true }));
  root.Adc.add(new LocalVariable({ name: 'Bulk', value: 0, transient: true })).set(1);
  send('last');
  await root.stop();
  gain.set('after');
  assert.equal(writer.IsOpen.value(), false);
  assert.ok(segments(path).length > 2);
  const reader = new FileReader(segments(path), { configChan: 1 });
  assert.deepEqual(
    Array.from(reader.records(), () => structuredClone(reader.configValue('root.Adc'))),
    [...values.map((Gain) => ({ Gain })), { Gain: 39, Late: true }],
  );
  assert.ok(reader.configValue('root.Writer.FrameCount') > 2 * 46);
  assert.equal(typeof reader.configValue('root.Time'), 'number');
});

test('a failed write reaches the caller', { skip: !existsSync('/dev/full') }, async () => {
  const { writer } = recorder('/dev/full');
  const attempt = async () => {
    try {
      writer.Open();
    } finally {
      await writer.Close();
    }
  };
  await assert.rejects(attempt, { code: 'ENOSPC' });
  assert.equal(writer.IsOpen.value(), false);
});

test('devices say what they lack', () => {
  assert.throws(() => new StreamWriterDevice({ configChan: 1 }).Open(), /add it to a Root/);
  const reader = new StreamReaderDevice();
  assert.throws(() => reader.Open(), /StreamReader\.DataFile is empty/);
  reader.DataFile.set(scratch());
  assert.throws(() => reader.Open(), { code: 'ENOENT' });
  assert.equal(reader.isOpen.get(), false);
});

test('a replay reaches a receiver, and listeners hear its start and end', async () => {
  const root = new Root();
  const reader = root.add(new StreamReaderDevice());
  const receiver = reader.pipe(root.add(new DataReceiver()));
  const states = [];
  reader.isOpen.addListener((_, value) => states.push(value));
  reader.DataFile.set(rogueFile([record('one'), record('bad', { error: 1 }), record('three')]));
  reader.Open();
  await reader.closeWait();
  const { FrameCount, ErrorCount, ByteCount, Data, Updated } = receiver;
  assert.deepEqual(
    [FrameCount, ErrorCount, ByteCount, Data, Updated].map((variable) => variable.get()),
    [2, 1, 8, Buffer.from('three'), true],
  );
  reader.Open({ timeout: -1 });
  reader.Open({ timeout: -1 });
  await new Promise(setImmediate);
  assert.equal(reader.isOpen.get(), true);
  await root.stop();
  assert.deepEqual(states, [true, false, true, false]);
});

test('a replay that fails is logged, and shows in Error before isOpen falls', async (t) => {
  const logged = [];
  Logging.setSink(({ name }) => logged.push(name));
  t.after(() => Logging.setSink());
  const reader = new StreamReaderDevice();
  reader.DataFile.set(rogueFile([record('one'), Buffer.alloc(8)]));
  reader.Open();
  const seen = new Promise((resolve) => reader.isOpen.addListener(() => resolve(reader.Error.get())));
  assert.match(await seen, /at byte 11/);
  await assert.rejects(reader.closeWait(), { code: 'ERR_DAQ_CORRUPT' });
  assert.deepEqual(logged, ['pyrogue.fileio.StreamReader']);
});
