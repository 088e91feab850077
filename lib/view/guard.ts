// Keeps other web sites away from the data: by their own requests, or by a name of theirs that resolves to this machine.
import type { IncomingHttpHeaders } from 'node:http';
import { isIPv6 } from 'node:net';
import { hostname, networkInterfaces } from 'node:os';
import { Refusal } from './query';

const LOOPBACK_NAMES = ['localhost', '127.0.0.1', '[::1]'];

export const isWildcard = (address: string): boolean => address === '0.0.0.0' || address === '::';

/** A name or an address as it stands in a URL. */
export const urlHost = (host: string): string => (isIPv6(host) ? `[${host}]` : host.toLowerCase());

/** The names by which a server that was given `host`, and is bound to `address`, may be asked for. */
export function ownNames(host: string, address: string): Set<string> {
  const interfaces = isWildcard(address) ? Object.values(networkInterfaces()).flatMap((list) => list ?? []) : [];
  const machine = isWildcard(address) ? [hostname(), ...interfaces.map((entry) => entry.address)] : [];
  return new Set([...LOOPBACK_NAMES, ...[host, address, ...machine].map(urlHost)]);
}

/** The port is not compared, since an SSH tunnel may change it. */
export function requireOwnSite(headers: IncomingHttpHeaders, names: ReadonlySet<string>, isPage: boolean): void {
  const host = headers.host?.toLowerCase() ?? '';
  if (!names.has(host.replace(/:\d+$/, ''))) throw new Refusal(403, 'This Host is not that of the viewer; see --host.');
  const isOtherOrigin = headers.origin !== undefined && headers.origin.toLowerCase() !== `http://${host}`;
  // An image or a script tag sends no Origin. A link to the page, as from a logbook, is welcome.
  const isOtherSite = !isPage && /^(cross|same)-site$/.test(String(headers['sec-fetch-site']));
  if (isOtherOrigin || isOtherSite) throw new Refusal(403, 'Requests from other sites are refused.');
}
