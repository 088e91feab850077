// The TCP bridge against pyzmq, on loopback.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { Logging, TcpClient, TcpServer } from 'daqio/rogue';
import { Collector, freePorts, logsOf, range, replay, sleep, until } from '../stream/support.mjs';
import { payload, record, rogueFile } from '../support/rogue.mjs';

const script = fileURLToPath(new URL('pyzmq_peer.py', import.meta.url));
const frames = range(500).map((i) => [payload(i % 50 ? i + 1 : 300_000, i), i * 131, i % 255, i % 7]);
const path = rogueFile(frames.map(([bytes, flags, channel, error]) => record(bytes, { flags, channel, error })));
const answers = Buffer.concat([
  record('hello', { flags: 0x0102, channel: 3, error: 4 }),
  ...frames.map(([bytes, flags, channel, error]) =>
    record(bytes.toReversed(), { flags: flags + 1, channel: channel + 1, error: error + 1 }),
  ),
]);

for (const [Bridge, role] of [
  [TcpServer, 'client'],
  [TcpClient, 'server'],
]) {
  test(`${Bridge.name} waits for a late ${role}, and for the next when that one has gone`, async (t) => {
    const logs = logsOf(t);
    Logging.setLevel(Logging.Warning);
    const port = await freePorts();
    const bridge = new Bridge('127.0.0.1', port);
    t.after(() => bridge.close());
    const sink = bridge.pipe(new Collector());
    for (const round of range(2)) {
      const sent = replay(path, (reader) => reader.pipe(bridge));
      assert.equal(await Promise.race([sent, sleep(200, 'waiting')]), 'waiting');
      assert.equal(bridge.getFrameCount(), round * frames.length + 1);
      await Promise.all([
        sent,
        promisify(execFile)(process.env.PYTHON ?? 'python3', [script, role, port, frames.length]),
      ]);
      await until(() => sink.frames.length > frames.length);
      assert.ok(Buffer.concat(sink.records).equals(answers));
      assert.deepEqual(
        logs.splice(0).map(({ message }) => message.split(' has ')[1]),
        ['1 parts, of 8 bytes', '4 parts, of 1, 1, 1, 11 bytes', '5 parts, of 2, 1, 1, 4, 5 bytes'],
      );
      sink.frames = [];
      // ZeroMQ has no acknowledgements, so a frame that is sent before it has noticed the peer's end is lost.
      await sleep(500);
    }
  });
}
