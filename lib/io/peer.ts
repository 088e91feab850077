import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Compression } from '../native/io';
import { checkChoice, misuse } from '../common/arguments';

/**
 * A path, a `file:` URL, `-` for standard input or output, `lockedfile://PATH`, `tcp://connect/PORT/HOST` or
 * `tcp://listen/PORT[/HOST]`.
 */
export type Peer = string | URL;

export function checkPeer(name: string, peer: unknown): string {
  if (peer instanceof URL) return peer.protocol === 'file:' ? fileURLToPath(peer) : peer.href;
  if (typeof peer !== 'string' || peer === '') throw misuse(name, 'a path, a URL or a peer string', peer);
  // FlashCam's file://PATH takes the path as it stands, while a URL's text has escapes.
  const mayBeEscaped = /^file:\/\/\/.*%[\da-f]{2}/i.test(peer) && !existsSync(peer.slice('file://'.length));
  return mayBeEscaped && existsSync(new URL(peer)) ? fileURLToPath(peer) : peer;
}

export function checkCompression(compression: unknown = 'auto'): Compression {
  return checkChoice('compression', compression, ['auto', 'none', 'gzip', 'zst']);
}
