import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { isWildcard, ownNames, requireOwnSite, urlHost } from './guard';
import { Query, Refusal } from './query';
import type { ViewedSource } from './source';

type Body = [type: string, content: string | Buffer];

const PAGE_FILES = {
  '/': ['index.html', 'text/html'],
  '/main.js': ['main.js', 'text/javascript'],
  '/main.css': ['main.css', 'text/css'],
  '/icon.svg': ['icon.svg', 'image/svg+xml'],
};

const HEADERS = {
  'Cache-Control': 'no-store',
  'Content-Security-Policy': "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
};

export interface ViewServer {
  url: string;
  isLoopback: boolean;
  close(): void;
}

const json = (value: unknown): Body => ['application/json', JSON.stringify(value)];

/**
 * Serves the page and what it asks of `sources`. No request names a file, and nothing is pushed: the page asks again
 * when it has drawn the last answer, so nothing queues up for a slow one.
 */
export async function serve(sources: readonly ViewedSource[], host: string, port: number): Promise<ViewServer> {
  const files = new Map<string, Body>();
  for (const [path, [name, type]] of Object.entries(PAGE_FILES)) {
    files.set(path, [type, readFileSync(join(__dirname, 'page', name))]);
  }

  const answer = async (request: IncomingMessage, signal: AbortSignal): Promise<Body> => {
    const [, path, search] = /^([^?]*)(.*)$/s.exec(request.url ?? '') as string[];
    requireOwnSite(request.headers, names, path === '/');
    const method = request.method === 'HEAD' ? 'GET' : request.method;
    const [, index, name] = /^\/api\/(\d+)\/([a-z]+)$/.exec(path) ?? [];
    const route = sources[Number(index)]?.route(`${method} ${name}`);
    if (route) return json(await route(new Query(new URLSearchParams(search), signal)));
    if (method !== 'GET') throw new Refusal(405, `${request.method} is not allowed here.`);
    const body = path === '/api/sources' ? json(sources.map((source) => source.name)) : files.get(path);
    if (!body) throw new Refusal(404, 'There is nothing at this address.');
    if (path === '/') for (const source of sources) source.giveWay();
    return body;
  };

  const server = createServer((request, response) => {
    const waiting = new AbortController();
    response.on('close', () => waiting.abort());
    answer(request, waiting.signal).then(
      (body) => send(response, 200, body),
      (error: Error) => send(response, error instanceof Refusal ? error.status : 500, json({ error: error.message })),
    );
  });
  await once(server.listen(port, host), 'listening');
  const bound = server.address() as AddressInfo;
  const names = ownNames(host, bound.address);
  return {
    url: `http://${isWildcard(bound.address) ? 'localhost' : urlHost(host)}:${bound.port}/`,
    isLoopback: /^(127\.|::1$)/.test(bound.address),
    close: () => server.close().closeAllConnections(),
  };
}

function send(response: ServerResponse, status: number, [type, content]: Body): void {
  response.writeHead(status, { ...HEADERS, 'Content-Type': `${type}; charset=utf-8` }).end(content);
}
