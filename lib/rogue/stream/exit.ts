// What happens to queued frames when the process exits. No event loop runs then, so a Fifo that feeds only native
// stages is emptied synchronously. A user's slave is not called any more, and its frames are reported as lost.
import { writeSync } from 'node:fs';
import { threadOwners } from './hub';
import { downstream, isFifo } from './plan';
import type { Held, Turns } from './turns';
import type { Vertex } from './vertex';

// A peer that has stopped reading must not keep the process from exiting.
const MAX_STALL_MS = 2000;

const duties = new Set<() => void>();
let isListening = false;
let waitingFrames = 0;

/** Prints a line at once. A process warning would come too late at exit. */
export function reportAtExit(message: string): void {
  try {
    writeSync(2, `daqio: ${message}\n`);
  } catch {
    // Standard error is closed, so there is nobody to tell.
  }
}

/** Blocks until `fifo` is empty or has stalled. The `others` are kept running, because it may be feeding them. */
function waitUntilEmpty(fifo: Vertex, others: Vertex[]): void {
  let isEmpty = false;
  if (!fifo.hooks.whenEmpty?.(() => (isEmpty = true))) return;
  const sleeper = new Int32Array(new SharedArrayBuffer(4));
  let [lastSize, lastProgressAt] = [-1, performance.now()];
  while (!isEmpty && performance.now() - lastProgressAt < MAX_STALL_MS) {
    Atomics.wait(sleeper, 0, 0, 1);
    for (const each of [fifo, ...others]) each.pump?.takeNow();
    const size = [fifo, ...others].reduce((sum, each) => sum + each.node.counts().queued, 0);
    if (size !== lastSize) [lastSize, lastProgressAt] = [size, performance.now()];
  }
}

function onExit(): void {
  const owners = threadOwners();
  for (const replay of owners.filter((vertex) => !isFifo(vertex))) replay.node.stop();
  // A Fifo has more stages after it than any Fifo that it feeds, so this order is from the source on.
  const fifos = owners.filter(isFifo).sort((a, b) => downstream(b).length - downstream(a).length);
  const nativeFifos = fifos.filter((fifo) => !fifo.isOnLoop && !downstream(fifo).some((next) => next.isScripted));
  nativeFifos.forEach((fifo, i) => waitUntilEmpty(fifo, nativeFifos.slice(i + 1)));
  let lost = waitingFrames;
  for (const fifo of fifos) {
    fifo.node.stop();
    lost += fifo.node.counts().undelivered;
  }
  if (lost > 0) {
    reportAtExit(`the process exited before ${lost} queued frames were delivered: await the master's flush() first`);
  }
  for (const duty of duties) duty();
}

/** Makes sure that the graph's threads end when the process exits, and that `duty` runs after that. */
export function tidyAtExit(duty?: () => void): void {
  if (duty) duties.add(duty);
  if (!isListening) process.on('exit', onExit);
  isListening = true;
}

/** Starts the delivery of a frame when its turn comes. Until then the frame would be lost by an exit. */
export function waitForTurn(turns: Turns, deliver: () => Held): Held {
  tidyAtExit();
  waitingFrames++;
  return turns.queue(() => {
    waitingFrames--;
    return deliver();
  });
}
