// A writer keeps every record that it has accepted, however the program ends, or says how many are lost.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { createServer } from 'node:net';
import { test } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { fcio_open, FCIOWriter } from 'daqio/fcio';
import { root, scratch } from '../support/files.mjs';

const CONFIG = { adcs: 1, eventsamples: 4 };
const eventOf = (eventnumber) => ({ eventnumber, trace: [[1, 2, 3, 4]] });
const countOf = (source) => Array.from(fcio_open(source, { strict: true }).events).length;

/** Runs `body` as an async function of a CommonJS program, which can then also be the code of a worker. */
const programOf = (body) =>
  `const { FCIOWriter } = require(${JSON.stringify(root + 'dist/fcio')}); (async () => { ${body} })();`;

async function run(program) {
  const child = spawn(process.execPath, ['-e', program], { stdio: ['ignore', 'ignore', 'pipe'], timeout: 60_000 });
  const [stderr, [status]] = await Promise.all([child.stderr.toArray(), once(child, 'close')]);
  return { status, stderr: stderr.join('') };
}

const kindsOfWriter = () =>
  ['new FCIOWriter', 'await FCIOWriter.openAsync'].flatMap((open) =>
    ['a.fcio', 'a.fcio.gz', 'a.fcio.zst'].flatMap((name) =>
      [false, true].map((buffered) => ({ open, buffered, path: scratch(name) })),
    ),
  );

// The last 100 puts are not awaited.
const filling = (kinds) =>
  kinds
    .map(
      ({ open, buffered, path }) => `{
    const out = ${open}(${JSON.stringify(path)}, { buffered: ${buffered} });
    await out.putConfig(${JSON.stringify(CONFIG)});
    for (let i = 0; i < 20; i++) await out.putEvent((${eventOf})(i));
    (globalThis.writers ??= []).push(out);
  }`,
    )
    .join('\n') + `for (const out of writers) for (let i = 20; i < 120; i++) out.putEvent((${eventOf})(i));`;

const BLOCK = 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2500);';
const inWorker = (body, then) =>
  `const worker = new (require('worker_threads').Worker)(${JSON.stringify(
    programOf(`${body}; require('worker_threads').parentPort.postMessage(0); setInterval(() => {}, 1000);`),
  )}, { eval: true }); worker.on('message', () => ${then});`;

const endings = {
  'its last line': [0, (body) => programOf(body)],
  'process.exit()': [0, (body) => programOf(`${body}; process.exit();`)],
  'an uncaught error': [1, (body) => programOf(`${body}; throw new Error('bug');`)],
  'a kill while its thread is blocked': [
    null,
    (body) => programOf(`${body}; ${BLOCK} process.kill(process.pid, 'SIGKILL');`),
  ],
  'the termination of its worker': [0, (body) => inWorker(body, 'worker.terminate()')],
  "the main thread's exit, in a worker": [0, (body) => inWorker(body, 'process.exit()')],
};

for (const [name, [status, programFor]] of Object.entries(endings)) {
  test(`every kind of writer leaves a whole file when the program ends with ${name}`, async () => {
    const kinds = kindsOfWriter();
    const result = await run(programFor(filling(kinds)));
    assert.equal(result.status, status, result.stderr);
    assert.doesNotMatch(result.stderr, /lost/);
    assert.deepEqual(
      kinds.map(({ path }) => countOf(path)),
      kinds.map(() => 120),
    );
  });
}

test('a writer goes on after it has been idle', async () => {
  for (const path of [scratch('a.fcio.zst'), scratch('a.fcio.gz')]) {
    const writer = new FCIOWriter(path, { buffered: true });
    writer.putConfig(CONFIG);
    for (const count of [1, 2]) {
      const { size } = statSync(path);
      writer.putEvent(eventOf(count));
      while (statSync(path).size === size) await setTimeout(20);
    }
    writer.close();
    assert.equal(countOf(path), 2);
  }
});

test('an abort keeps the records of a file that were put before it, and takes no more', async () => {
  const [path, controller] = [scratch('a.fcio.zst'), new AbortController()];
  const writer = await FCIOWriter.openAsync(path, { buffered: true, signal: controller.signal });
  await writer.putConfig(CONFIG);
  await writer.putEvent(eventOf(0));
  controller.abort();
  await assert.rejects(writer.putEvent(eventOf(1)), { name: 'AbortError' });
  await writer.close();
  assert.equal(countOf(readFileSync(path)), 1);
});

test('records that cannot be written at exit are counted on stderr, and the exit code is 1', async (context) => {
  const sockets = [];
  const server = createServer({ pauseOnConnect: true }, (socket) => sockets.push(socket));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  context.after(() => {
    server.close();
    sockets.forEach((socket) => socket.destroy());
  });
  const stalled = await run(
    programOf(`const out = await FCIOWriter.openAsync('tcp://connect/${server.address().port}/127.0.0.1');
      await out.putConfig({ adcs: 1, eventsamples: 30000 });
      for (let i = 0; i < 500; i++) out.putEvent({ trace: [new Uint16Array(30000)] });
      setTimeout(process.exit, 50);`),
  );
  assert.equal(stalled.status, 1);
  assert.match(stalled.stderr, /up to 500 records were lost.*took nothing/);
  if (!existsSync('/dev/full')) return;
  const full = await run(
    programOf(`new FCIOWriter('/dev/full', { compression: 'zst' }).putConfig(${JSON.stringify(CONFIG)});`),
  );
  assert.equal(full.status, 1);
  assert.match(full.stderr, /\/dev\/full: up to \d records were lost.*No space left/);
});
