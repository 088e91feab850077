import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { fcio_open, simulate, Tags } from 'daqio/fcio';
import { FCIOStreamReader, Fifo, Filter, Frame, RateDrop, StreamWriter } from 'daqio/rogue';
import { scratch } from '../support/files.mjs';
import { Collector, slaveOf, until } from './support.mjs';

function run(options) {
  const path = scratch('run.fcio');
  simulate(path, { events: 30, ...options });
  return readFileSync(path);
}

const first = run({ channels: 3, samples: 200, fsp: true });
const second = run({ channels: 5, samples: 300, seed: 2 });
// A stream that goes on under a second Config.
const both = Buffer.concat([first, second.subarray(68)]);

const summary = (event) => [
  event.eventnumber,
  event.unix_time_utc_nsec,
  [...event.fpga_energy],
  [...event.trace.row(0)],
];
const eventsOf = (bytes) => Array.from(fcio_open(bytes).events, summary);

async function play(input, wire, options, reader = new FCIOStreamReader()) {
  const result = wire(reader);
  reader.open(input, options);
  await reader.closeWait();
  return result;
}

test('each record is a frame with its tag as the channel, and a raw writer restores the file', async () => {
  const [writer, path, reader] = [new StreamWriter(), scratch(), new FCIOStreamReader()];
  writer.setRaw(true);
  writer.open(path);
  reader.pipe(writer.getChannel(0));
  const { frames } = await play(scratch('run.fcio.gz', gzipSync(both)), () => reader.pipe(new Collector()), {}, reader);
  await writer.close();
  assert.ok(readFileSync(path).equals(both));
  const tags = [0, Tags.FSPConfig, Tags.Config, ...fcio_open(both).tags];
  assert.deepEqual(
    frames.map((frame) => frame.getChannel()),
    tags,
  );
  assert.deepEqual(
    frames.map((frame) => reader.decode(frame).tag),
    tags,
  );
});

test('thinned events decode under their own Config, though its frame was dropped', async () => {
  const seen = [];
  await play(both, (reader) => {
    const thinned = reader.pipe(new Filter(false, Tags.Event)).pipe(new RateDrop(false, 6)).pipe(new Fifo());
    thinned.pipe(slaveOf((frame) => seen.push(summary(reader.decode(frame).event))));
  });
  assert.equal(seen.length, 9);
  assert.deepEqual(
    seen,
    eventsOf(both).filter((_, i) => i % 7 === 0),
  );
});

test('kept frames decode in any order, after another file too, and dead time is refused', async () => {
  const reader = new FCIOStreamReader();
  const { frames } = reader.pipe(new Filter(false, Tags.Event)).pipe(new Collector());
  for (const input of [first, second]) await play(input, () => {}, {}, reader);
  const cut = Frame.from(frames[0].bytes.subarray(0, 100), { channel: Tags.Event, flags: frames[0].getFlags() });
  assert.throws(() => reader.decode(cut), { name: 'DaqError' });
  assert.deepEqual(
    frames.toReversed().map((frame) => summary(reader.decode(frame).event)),
    eventsOf(both).reverse(),
  );
  assert.throws(() => reader.decode(frames[0]).event.life_time_nsec, /extended/);
  assert.throws(() => new FCIOStreamReader().decode(frames[0]), /unknown Config/);
});

test('a cut end, other formats and a missing stream are reported as by fcio_open', async () => {
  const [cut, damage] = [second.subarray(0, second.length >> 1), []];
  const onDamage = (error) => damage.push(error.toJSON());
  const sink = await play(cut, (reader) => reader.pipe(new Filter(false, Tags.Event)).pipe(new Collector()), {
    onDamage,
  });
  assert.equal(sink.frames.length, [...fcio_open(cut, { onDamage }).events].length);
  assert.deepEqual([damage.length, damage[0]], [2, damage[1]]);
  await assert.rejects(
    play(cut, () => {}, { strict: true }),
    { code: 'ERR_DAQ_TRUNCATED' },
  );
  await assert.rejects(
    play(scratch('cut.fcio', cut), () => {}, { strict: true, timeout: 5 }),
    { code: 'ERR_DAQ_TRUNCATED' },
  );
  await assert.rejects(
    play(Buffer.from('no FCIO at all, but text'), () => {}),
    { code: 'ERR_DAQ_FORMAT' },
  );
  await assert.rejects(
    play(first, () => {}, { streamid: 4711 }),
    /streamid must be that of a stream/,
  );
});

test("a live peer's events come before it ends", async (t) => {
  const server = createServer((socket) => socket.write(second));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close());
  const [reader, connected] = [new FCIOStreamReader(), once(server, 'connection')];
  const sink = reader.pipe(new Filter(false, Tags.Event)).pipe(new Collector());
  reader.open(`tcp://connect/${server.address().port}/127.0.0.1`);
  await until(() => sink.frames.length === 30);
  (await connected)[0].end();
  await reader.closeWait();
  assert.deepEqual(
    sink.frames.map((frame) => summary(reader.decode(frame).event)),
    eventsOf(second),
  );
});
