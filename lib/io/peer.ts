import { type BigIntStats, existsSync, fstatSync, statSync } from 'node:fs';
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

/** Whether it is standard input or output. */
export function isStandard(peer: string): boolean {
  return peer === '-' || peer === '/dev/stdin' || peer === '/dev/stdout';
}

/** The path that a checked peer string names, unless it is a socket, or standard input or output. */
export function pathOf(peer: string): string | undefined {
  return isStandard(peer) || peer.startsWith('tcp://') ? undefined : peer.replace(/^(locked)?file:\/\//, '');
}

/** What is behind a checked peer string, with links followed. `descriptor` is the one that `-` stands for. */
export function statusOf(peer: string, descriptor: 0 | 1 = 0): BigIntStats | undefined {
  const path = pathOf(peer);
  try {
    if (isStandard(peer)) return fstatSync(descriptor, { bigint: true });
    return path === undefined ? undefined : statSync(path, { bigint: true });
  } catch {
    // Whoever opens it says what is wrong.
    return undefined;
  }
}

/** A text that all names of one plain file share. Anything else has none. */
export function fileIdOf(peer: string, descriptor: 0 | 1 = 0): string | undefined {
  const status = statusOf(peer, descriptor);
  return status?.isFile() ? `${status.dev}:${status.ino}` : undefined;
}

/** Splits a name such as `run.fcio.zst` into `run.fcio` and `.zst`. The second part may be empty. */
export function splitCompressionEnding(name: string): [plain: string, ending: string] {
  const ending = /\.(gz|zst|bz2|xz)$/.exec(name)?.[0] ?? '';
  return [name.slice(0, name.length - ending.length), ending];
}

export function checkCompression(compression: unknown = 'auto'): Exclude<Compression, 'zstd'> {
  const name = checkChoice('compression', compression, ['auto', 'none', 'gzip', 'zst', 'zstd']);
  return name === 'zstd' ? 'zst' : name;
}
