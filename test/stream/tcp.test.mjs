import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Frame, Master, Stage, TcpClient, TcpServer } from 'daqio/rogue';
import { record } from '../support/rogue.mjs';
import {
  Collector,
  freePorts,
  logsOf,
  numbered,
  numberedFile,
  range,
  replay,
  runScript,
  slaveOf,
  until,
} from './support.mjs';

async function bridge(t) {
  const port = await freePorts();
  const ends = [new TcpServer('127.0.0.1', port), new TcpClient('127.0.0.1', port)];
  t.after(() => ends.forEach((end) => end.close()));
  return [...ends, port];
}

test('a replay crosses a bridge and comes back, in order', async (t) => {
  const [server, client] = await bridge(t);
  class Echo extends Stage {
    acceptFrame(frame) {
      return this.sendFrame(frame);
    }
  }
  server.connect(new Echo());
  const sink = client.pipe(new Collector());
  await replay(numberedFile(2000, 500), (reader) => reader.pipe(client));
  await until(() => sink.frames.length === 2000);
  assert.deepEqual(sink.numbers, range(2000));
});

test('metadata crosses, a sender may reuse its frame, and a loop ends with the bridge', async (t) => {
  const [server, client] = await bridge(t);
  const meta = { channel: 200, error: 3, flags: 0xbeef };
  const [master, frame] = [new Master(), Frame.from(Buffer.alloc(50_000), meta)];
  master.pipe(server);
  for (const i of range(3)) await master.sendFrame((frame.bytes.fill(i), frame));
  const records = [];
  for await (const got of client) if (records.push(record(got.bytes, got.toJSON())) === 3) client.close();
  assert.deepEqual(
    records,
    range(3).map((i) => record(Buffer.alloc(50_000, i), meta)),
  );
});

test("a slave's failure is logged, and the bridge goes on", async (t) => {
  const [logs, [server, client]] = [logsOf(t), await bridge(t)];
  server.pipe(slaveOf(() => assert.fail('refused')));
  for (const i of range(2)) await client.acceptFrame(numbered(i));
  await until(() => logs.length === 2);
  assert.match(logs[1].message, /refused/);
});

test('a port in use throws, and closing fails a frame that waits for its peer', async (t) => {
  const [server, client, port] = await bridge(t);
  assert.throws(() => new TcpServer('127.0.0.1', port), { code: 'EADDRINUSE', message: new RegExp(`:${port}`) });
  client.close();
  server.close();
  const lonely = new TcpServer('127.0.0.1', await freePorts());
  const waiting = lonely.acceptFrame(numbered(0));
  lonely.close();
  await assert.rejects(waiting, /closed before a frame could be sent/);
});

test('a bridge with no slave lets the process end, and a missing zeromq is named', async () => {
  const port = await freePorts();
  assert.equal(runScript(`globalThis.kept = new r.TcpServer('127.0.0.1', args[0])`, port).status, 0);
  const { stderr } = runScript(
    `const { default: Module } = await import('node:module');
    const load = Module._load;
    Module._load = (name, ...rest) => load(name === 'zeromq' ? 'a-missing-package' : name, ...rest);
    new r.TcpClient('127.0.0.1', args[0]);`,
    port,
  );
  assert.match(stderr, /need the package zeromq: run "npm install zeromq"/);
});
