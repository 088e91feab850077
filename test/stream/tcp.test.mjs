import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { Frame, Master, Stage, TcpClient, TcpServer } from 'daqio/rogue';
import { root } from '../support/files.mjs';
import { record } from '../support/rogue.mjs';
import {
  Collector,
  freePorts,
  logsOf,
  numbered,
  numberedFile,
  numberOf,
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

test('the ports are free as soon as close() has resolved', async () => {
  const port = await freePorts();
  const client = new TcpClient('127.0.0.1', port);
  for (let i = 0; i < 40; i++) await assert.doesNotReject(new TcpServer('127.0.0.1', port).close());
  await client.close();
});

test('every frame arrives when close() is awaited before process.exit(), and an exit without that is reported', async () => {
  const port = await freePorts();
  const server = new TcpServer('127.0.0.1', port);
  const sink = server.pipe(new Collector());
  const run = (end) =>
    promisify(execFile)(
      process.execPath,
      [
        '-e',
        `const r = require('daqio/rogue');
        const client = new r.TcpClient('127.0.0.1', ${port});
        (async () => {
          for (let i = 0; i < 100; i++) await client.acceptFrame(r.Frame.from(new Uint32Array(50_000).fill(i)));
          ${end}
        })();`,
      ],
      { cwd: root },
    );
  for (const end of ['await client.close(); process.exit();', '']) {
    assert.equal((await run(end)).stderr, '');
    await until(() => sink.frames.length === 100);
    assert.deepEqual(sink.frames.splice(0).map(numberOf), range(100));
  }
  assert.match((await run('process.exit();')).stderr, /may have lost its last frames: await its close\(\)/);
  await server.close();
});

test('empty frames are left out with one warning, unless they are asked for', async (t) => {
  const warn = t.mock.method(process, 'emitWarning', () => {});
  for (const [options, sizes] of [
    [{}, [4]],
    [{ sendEmpty: true }, [0, 0, 4]],
  ]) {
    const port = await freePorts();
    const [server, client] = [new TcpServer('127.0.0.1', port), new TcpClient('127.0.0.1', port, options)];
    const sink = server.pipe(new Collector());
    for (const size of [0, 0, 4]) await client.acceptFrame(Frame.from(Buffer.alloc(size)));
    await until(() => sink.frames.at(-1)?.getPayload() === 4);
    assert.deepEqual(
      sink.frames.map((frame) => frame.getPayload()),
      sizes,
    );
    await Promise.all([server.close(), client.close()]);
  }
  assert.equal(warn.mock.callCount(), 1);
  assert.match(warn.mock.calls[0].arguments[0], /left out an empty frame/);
});

test('a bridge in a worker warns at once, and the worker can be terminated after close()', async () => {
  const { status, stderr } = runScript(
    `const { Worker } = await import('node:worker_threads');
    const worker = new Worker(
      \`const r = require('daqio/rogue');
      const server = new r.TcpServer('127.0.0.1', \${args[0]});
      server.pipe(new r.Slave());
      setInterval(() => {}, 1000);
      server.close().then(() => setTimeout(() => require('node:worker_threads').parentPort.postMessage(0), 50));\`,
      { eval: true, execArgv: [] },
    );
    worker.on('message', () => worker.terminate());`,
    await freePorts(),
  );
  assert.equal(status, 0, stderr);
  assert.match(stderr, /runs in a worker: await its close\(\)/);
});
