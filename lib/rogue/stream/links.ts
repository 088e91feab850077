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
  // What it has queued is still to be delivered, though its source no longer sees to that.
  if ([slave, ...downstream(slave)].some(isFifo)) watch(slave);
}
