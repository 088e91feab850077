import { reshaped, watch } from './flow';
import { downstream, isFifo } from './plan';
import type { Vertex } from './vertex';

export function link(master: Vertex, slave: Vertex): void {
  master.slaves = [...master.slaves, slave];
  reshaped();
  master.hooks.linked?.();
}

export function unlink(master: Vertex, slave: Vertex): void {
  master.slaves = master.slaves.filter((other) => other !== slave);
  reshaped();
  // Frames that are queued in a Fifo behind the disconnected slave must still be delivered, although their source no
  // longer waits for them.
  if ([slave, ...downstream(slave)].some(isFifo)) watch(slave);
}
