// The life of a bridge's ZeroMQ sockets. ZeroMQ sends and closes on a thread of its own, after our call has returned.
import type { Socket } from 'zeromq';
import { reportAtExit, tidyAtExit } from './exit';

export function loadZeromq(): typeof import('zeromq') {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- it is optional, and constructors cannot await
    return require('zeromq') as typeof import('zeromq');
  } catch (cause) {
    throw new Error('TcpServer and TcpClient need the package zeromq: run "npm install zeromq"', { cause });
  }
}

/** Resolves when ZeroMQ has destroyed `socket`, which it does after sending what was queued and freeing the port. */
export async function closeSocket(socket: Socket): Promise<void> {
  const { events } = socket;
  socket.close();
  for await (const { type } of events) if (type === 'end') break;
}

/** A bridge that has handed frames to ZeroMQ. */
export interface Sender {
  name: string;
}

const unclosedSenders = new Set<Sender>();
let isWatching = false;

function reportUnclosed(): void {
  for (const { name } of unclosedSenders) {
    reportAtExit(`the bridge at ${name} may have lost its last frames: await its close() before the process exits`);
  }
}

/** ZeroMQ does not tell how much it still holds, so an abrupt exit can only be reported as a possible loss. */
export function rememberAtExit(sender: Sender): void {
  unclosedSenders.add(sender);
  if (isWatching) return;
  isWatching = true;
  tidyAtExit(reportUnclosed);
  // When the process ends by itself, ZeroMQ sends what it holds first.
  process.on('beforeExit', () => unclosedSenders.clear());
}

export function forgetAtExit(sender: Sender): void {
  unclosedSenders.delete(sender);
}
