import { spawnSync } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { Frame, Logging, Slave, StreamReader } from 'daqio/rogue';
import { root } from '../support/files.mjs';
import { record, rogueFile } from '../support/rogue.mjs';

export { sleep };

/** A slave that calls `accept`. */
export const slaveOf = (accept) => Object.assign(new (class extends Slave {})(), { acceptFrame: accept });

/** Keeps every frame as it came, with no copy. */
export class Collector extends Slave {
  frames = [];

  acceptFrame(frame) {
    this.frames.push(frame);
  }

  get numbers() {
    return this.frames.map(numberOf);
  }

  /** As bytes that compare with those of `record()`. */
  get records() {
    return this.frames.map((frame) => record(frame.bytes, frame.toJSON()));
  }
}

export const range = (length) => [...Array(length).keys()];
export const numberOf = (frame) => frame.bytes.readUInt32LE(0);

function numberedBytes(number, size) {
  const bytes = Buffer.alloc(size, number);
  bytes.writeUInt32LE(number);
  return bytes;
}

export const numbered = (number, size = 4, metadata) => Frame.from(numberedBytes(number, size), metadata);
export const numberedRecords = (count, size = 4) => range(count).map((i) => record(numberedBytes(i, size)));
export const numberedFile = (count, size = 4) => rogueFile(numberedRecords(count, size));

/** Replays `path` through what `wire` connects to the reader, and gives what `wire` returned. */
export async function replay(path, wire = (reader) => reader.pipe(new Collector()), options = {}) {
  const reader = new StreamReader();
  const result = wire(reader);
  reader.open(path, options);
  await reader.closeWait();
  return result;
}

/** A promise with its `open` function. */
export function gate() {
  let open;
  return Object.assign(new Promise((resolve) => (open = resolve)), { open });
}

export async function until(condition) {
  for (const end = Date.now() + 60_000; !condition(); await sleep(1)) {
    if (Date.now() > end) throw new Error(`never came true: ${condition}`);
  }
}

/** Gathers what is logged until the test ends. */
export function logsOf(t) {
  const logs = [];
  Logging.setSink((entry) => logs.push(entry));
  t.after(() => {
    Logging.setSink();
    Logging.setLevel(Logging.Error);
    Logging.clearFilters();
  });
  return logs;
}

/** Runs a module in a new process, with `daqio/rogue` as `r` and `args` as given. */
export function runScript(source, ...args) {
  const text = `import * as r from 'daqio/rogue'; const args = ${JSON.stringify(args)}; ${source}`;
  const options = { cwd: root, encoding: 'utf8', timeout: 120_000 };
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ['--expose-gc', '--input-type=module', '-e', text],
    options,
  );
  return { status, stdout: stdout.trim(), stderr };
}

/** A loopback port that is free, as is the one after it. They lie below those that the system hands out. */
export async function freePorts() {
  for (;;) {
    const port = 20_000 + 2 * randomInt(5000);
    const servers = [port, port + 1].map((each) => createServer().listen(each, '127.0.0.1'));
    const results = await Promise.allSettled(servers.map((server) => once(server, 'listening')));
    await Promise.all(servers.map((server) => new Promise((resolve) => server.close(resolve))));
    if (results.every(({ status }) => status === 'fulfilled')) return port;
  }
}
