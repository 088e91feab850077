import assert from 'node:assert/strict';
import { once } from 'node:events';
import { request } from 'node:http';
import { test } from 'node:test';
import { ownNames } from '../../dist/view/guard.js';
import { daqio, scratch } from '../support/files.mjs';
import { simulated } from '../support/runs.mjs';
import { startViewer } from './support.mjs';

test('it serves the page and its sources on loopback, to its own page alone', async (t) => {
  const path = simulated();
  const viewer = await startViewer(t, [path]);
  const { hostname, port, origin } = new URL(viewer.url);
  const statusOf = async (path, headers = {}, method = 'GET') => {
    const [response] = await once(request({ hostname, port, path, headers, method }).end(), 'response');
    return response.resume().statusCode;
  };
  assert.equal(hostname, '127.0.0.1');

  const page = await fetch(viewer.url);
  assert.match(page.headers.get('content-security-policy'), /^default-src 'self'/);
  assert.match(await page.text(), /<title>daqio/);
  assert.match(await (await fetch(`${viewer.url}main.js`)).text(), /Includes uPlot[^]*MIT License[^]*Leon Sorokin/);

  for (const headers of [{}, { origin }, { host: 'localhost:9000' }, { host: '[::1]' }]) {
    assert.equal(await statusOf('/api/0/event', headers), 200);
  }
  const foreign = [
    { host: 'other.example' },
    { host: `localhost.other.example:${port}` },
    { origin: 'http://other.example' },
    { origin: 'http://127.0.0.1:1' },
    { origin: 'null' },
  ];
  for (const headers of foreign) {
    for (const route of ['/', '/api/sources', '/api/0/event']) assert.equal(await statusOf(route, headers), 403);
  }
  assert.equal(await statusOf('/api/0/event', { 'sec-fetch-site': 'cross-site' }), 403);
  assert.equal(await statusOf('/', { 'sec-fetch-site': 'cross-site' }), 200);

  for (const other of [path, '/../server.js', '/%2e%2e/server.js', '/api/1/state', '/api/0/constructor', '//']) {
    assert.equal(await statusOf(other), 404, other);
  }
  assert.equal(await statusOf('/api/0/event', {}, 'POST'), 405);
  for (const query of ['n=-1', 'n=1.5', 'n=1e99', 'channels=a', 'channels=5-1']) {
    assert.equal(await statusOf(`/api/0/event?${query}`), 400, query);
  }

  const taken = daqio(['view', path, '--port', port]);
  assert.deepEqual([taken.status, taken.stdout], [1, '']);
  assert.match(taken.stderr, /is in use/);
  assert.deepEqual(await viewer.stop('SIGTERM'), { status: 0, stderr: '' });
});

test('--host adds its name to those that are allowed', () => {
  const names = ownNames('DAQ.example', '192.0.2.1');
  assert.ok(names.has('daq.example') && names.has('192.0.2.1') && !names.has('other.example'));
});

test('a source that cannot be shown fails the command, before any address is printed', () => {
  const cases = [
    [[scratch('missing')], /ENOENT/],
    [[scratch('missing'), '--follow'], /ENOENT/],
    [[simulated(), scratch('notes.txt', 'some plain text\n')], /looks like text/],
    [[scratch('noise', Buffer.alloc(4096, 0xfe))], /ERR_DAQ_/],
    [[simulated(), '--stream', 99], /99/],
  ];
  for (const [args, message] of cases) {
    const { status, stdout, stderr } = daqio(['view', '--port', 0, ...args], { timeout: 30_000 });
    assert.deepEqual([status, stdout], [1, ''], stderr);
    assert.match(stderr, message);
  }
});
