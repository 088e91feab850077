// Works out from the graph's shape which frames can stay native.
import type { Vertex } from './vertex';

/** Counts changes to any graph. A vertex that was planned at another count must be planned again before use. */
export const shape = { version: 1 };

/** All that a frame sent by `start` can reach, each after those that lead to it. It holds `start` only on a loop. */
export function downstream(start: Vertex, passes: (vertex: Vertex) => boolean = () => true): Vertex[] {
  const seen = new Set<Vertex>();
  const found: Vertex[] = [];
  const visit = (master: Vertex): void => {
    for (const next of [...master.slaves, ...master.helpers]) {
      if (seen.has(next)) continue;
      seen.add(next);
      if (next.forwards && passes(next)) visit(next);
      found.push(next);
    }
  };
  visit(start);
  return found.reverse();
}

export const isFifo = (vertex: Vertex): boolean => vertex.hooks.drain !== undefined;

/**
 * Frames reach JavaScript later than they reach native slaves. That would show where a scripted slave has native
 * siblings, and where a branch goes through JavaScript and on, perhaps to meet another. JavaScript then does the fan-out.
 */
function mustLeaveNative(master: Vertex): boolean {
  if (master.slaves.some((slave) => slave.isScripted)) return true;
  const sendsOn = (v: Vertex): boolean => v.isScripted && v.forwards && v.slaves.length + v.helpers.length > 0;
  return master.slaves.length > 1 && downstream(master, (vertex) => !isFifo(vertex)).some(sendsOn);
}

/** While `isMoving`, frames may be on their way through JavaScript, and a native short cut would overtake them. */
export function plan(start: Vertex, isMoving: boolean): void {
  const vertices = [...downstream(start).reverse(), start];
  for (const vertex of vertices) vertex.isScripted = vertex.receiver?._isScripted() ?? false;
  for (const vertex of vertices) {
    const reached = downstream(vertex);
    vertex.isOnLoop = vertex.forwards && reached.includes(vertex);
    vertex.feedsFifo = isFifo(vertex) || reached.some(isFifo);
    // What follows a bridge is not among `vertices`.
    if (vertex.forwards || vertex === start) vertex.plannedAt = shape.version;
    if (!vertex.isNativeMaster) continue;
    vertex.leavesNative = mustLeaveNative(vertex) || (vertex.leavesNative && isMoving);
    vertex.node.route(vertex.leavesNative ? undefined : vertex.slaves.map((slave) => slave.node), vertex.isOnLoop);
  }
}
