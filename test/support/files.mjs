import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const cliPath = join(root, 'bin', 'daqio.js');

const folder = mkdtempSync(join(tmpdir(), 'daqio-test-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
let count = 0;

/** A new path in a folder that goes when the test file ends; with `bytes`, a file that holds them. */
export function scratch(name = 'file', bytes) {
  const path = join(folder, `${count++}-${name}`);
  if (bytes !== undefined) writeFileSync(path, bytes);
  return path;
}

/** Runs the command line to its end. */
export function daqio(args, options = {}) {
  const settings = { encoding: 'utf8', maxBuffer: 2 ** 28, timeout: 120_000, ...options };
  return spawnSync(process.execPath, [cliPath, ...args.map(String)], settings);
}

/** A loopback port that nobody listens on. */
export async function freePort() {
  const server = createServer();
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}
