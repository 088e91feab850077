import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import { cliPath } from '../support/files.mjs';

/** Calls `attempt` until it gives something. The test's own timeout ends a wait in vain. */
export async function until(attempt) {
  const deadline = Date.now() + 60_000;
  while (Date.now() < deadline) {
    const result = await attempt();
    if (result) return result;
    await setTimeout(15);
  }
  throw new Error(`waited in vain for ${attempt}`);
}

/** Starts `daqio view` on any port. It is ended with the test `t`, if that has not stopped it. */
export async function startViewer(t, args) {
  const child = spawn(process.execPath, [cliPath, 'view', '--port', '0', ...args.map(String)]);
  const closed = once(child, 'close');
  t.after(() => child.kill('SIGKILL'));
  let stderr = '';
  child.stderr.on('data', (text) => (stderr += text));
  const [line] = await Promise.race([once(child.stdout, 'data'), closed]);
  if (!Buffer.isBuffer(line)) throw new Error(`the viewer has ended: ${stderr}`);
  const url = String(line).trim();

  const source = (index) => {
    const request = (route, parameters = {}, init = {}) =>
      fetch(`${url}api/${index}/${route}?${new URLSearchParams(parameters)}`, init);
    const get = async (...question) => {
      const response = await request(...question);
      const body = await response.json();
      if (!response.ok) throw Object.assign(new Error(body.error), { status: response.status });
      return body;
    };
    const state = (holds) => until(() => get('state').then((now) => holds(now) && now));
    return { get, state, finished: () => state(({ phase }) => phase === 'done' || phase === 'failed') };
  };
  const stop = async (signal = 'SIGINT') => {
    child.kill(signal);
    const [status] = await closed;
    return { status, stderr };
  };
  return { ...source(0), url, child, source, stop };
}

/** A socket to a viewer that listens for its peer on `port`. */
export function connectTo(port) {
  return until(async () => {
    const socket = connect(port, '127.0.0.1');
    return once(socket, 'connect').then(
      () => socket,
      () => undefined,
    );
  });
}
