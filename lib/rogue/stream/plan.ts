// Decides from the graph's shape which masters can send their frames without entering JavaScript.
import type { Vertex } from './vertex';

/** Counts the changes to all graphs. A vertex that was planned at an earlier count must be planned again before use. */
export const shape = { version: 1 };

/**
 * Every vertex that a frame sent by `start` can reach, from upstream down. The list includes `start` only if the graph
 * has a cycle through it.
 */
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
 * Whether JavaScript must deliver this master's frames to its slaves. A frame reaches JavaScript later than it reaches
 * native slaves, which would change the order of delivery in two cases. One is a master with a scripted slave. The
 * other is a master with several branches, of which one passes through JavaScript and may then join another.
 */
function mustLeaveNative(master: Vertex): boolean {
  if (master.slaves.some((slave) => slave.isScripted)) return true;
  const sendsOn = (v: Vertex): boolean => v.isScripted && v.forwards && v.slaves.length + v.helpers.length > 0;
  return master.slaves.length > 1 && downstream(master, (vertex) => !isFifo(vertex)).some(sendsOn);
}

/**
 * Routes the native masters from `start` on. While `isMoving`, earlier frames may still be passing through JavaScript.
 * A master then stays on that route, because frames on a native route would overtake them.
 */
export function plan(start: Vertex, isMoving: boolean): void {
  const vertices = [...downstream(start).reverse(), start];
  for (const vertex of vertices) vertex.isScripted = vertex.receiver?._isScripted() ?? false;
  for (const vertex of vertices) {
    const reached = downstream(vertex);
    vertex.isOnLoop = vertex.forwards && reached.includes(vertex);
    vertex.feedsFifo = isFifo(vertex) || reached.some(isFifo);
    // The slaves of a bridge are not among `vertices`, so a bridge counts as planned only when it is the start.
    if (vertex.forwards || vertex === start) vertex.plannedAt = shape.version;
    if (!vertex.isNativeMaster) continue;
    vertex.leavesNative = mustLeaveNative(vertex) || (vertex.leavesNative && isMoving);
    vertex.node.route(vertex.leavesNative ? undefined : vertex.slaves.map((slave) => slave.node), vertex.isOnLoop);
  }
}
