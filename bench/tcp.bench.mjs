// FCIO over loopback TCP against a bare copy of the same bytes between two Node sockets.
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { fileURLToPath } from 'node:url';
import { fcio_open, fcioOpenAsync, FCIOWriter } from 'daqio/fcio';
import { freePort } from '../test/support/files.mjs';
import { fileOf, SHAPES } from './fcio-files.mjs';
import { paired, report } from './measure.mjs';

const BLOCK_BYTES = 256 * 1024;
const patient = { timeout: 30_000 };

/** Each runs in the other process, and connects. */
const senders = {
  async bare(path, port) {
    let socket;
    while (!(await once((socket = connect(port, '127.0.0.1')), 'connect').catch(() => false)));
    const [fd, block] = [openSync(path), Buffer.alloc(BLOCK_BYTES)];
    for (let size; (size = readSync(fd, block)) > 0;)
      await new Promise((done) => socket.write(block.subarray(0, size), done));
    closeSync(fd);
    socket.end();
  },
  writer(path, port, buffered = true) {
    const [io, writer] = [fcio_open(path), new FCIOWriter(`tcp://connect/${port}/127.0.0.1`, { ...patient, buffered })];
    do writer.putRecord(io);
    while (io.get_record());
    io.close();
    writer.close();
  },
  unbuffered: (path, port) => senders.writer(path, port, false),
};

const receivers = {
  async bare({ path }, port) {
    // A socket that reads into one reused buffer is the fastest that Node has; only its constructor takes that option.
    const server = createServer({ pauseOnConnect: true }).listen(port, '127.0.0.1');
    const [accepted] = await once(server, 'connection');
    let size = 0;
    const onread = { buffer: Buffer.alloc(BLOCK_BYTES), callback: (count) => void (size += count) };
    await once(new accepted.constructor({ handle: accepted._handle, onread }).resume(), 'end');
    server.close();
    assert.equal(size, statSync(path).size);
  },
  reader(file, port) {
    const io = fcio_open(`tcp://listen/${port}/127.0.0.1`, patient);
    let sum = 0;
    for (const event of io.events) sum += event.trace.get(0, event.eventsamples - 1);
    io.close();
    assert.equal(sum, file.lastSamples);
  },
  async awaited(file, port) {
    const io = await fcioOpenAsync(`tcp://listen/${port}/127.0.0.1`, patient);
    let sum = 0;
    for await (const event of io.events) sum += event.trace.get(0, event.eventsamples - 1);
    io.close();
    assert.equal(sum, file.lastSamples);
  },
};

if (process.send) {
  process.on('message', ([sender, path, port]) => senders[sender](path, port));
} else {
  const child = fork(fileURLToPath(import.meta.url));
  const transfer = async (file, sender, receiver) => {
    const port = await freePort();
    await new Promise((sent) => child.send([sender, file.path, port], sent));
    await receivers[receiver](file, port);
  };
  for (const shape of ['germanium', 'array']) {
    const file = await fileOf(shape);
    for (const [label, sender, receiver, atLeast] of [
      ['reader', 'bare', 'reader', 0.8],
      ['reader, for await', 'bare', 'awaited'],
      ['buffered writer to reader', 'writer', 'reader', 0.8],
      ['unbuffered writer to reader', 'unbuffered', 'reader'],
    ]) {
      const { ratio, seconds } = await paired(
        () => transfer(file, 'bare', 'bare'),
        () => transfer(file, sender, receiver),
        9,
      );
      const note = `${(statSync(file.path).size / seconds / 1e9).toFixed(1)} GB/s`;
      report(`TCP, ${SHAPES[shape].label}: ${label}`, ratio, 'x bare', { atLeast, note });
    }
  }
  child.kill();
}
