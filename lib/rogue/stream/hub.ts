// What all graphs of this thread share: the line from native threads, and the process's life.
import { native } from '../../native';
import type { NativeHub } from '../../native/stream';
import type { Vertex } from './vertex';

const vertices = new Map<number, WeakRef<Vertex>>();
const collected = new FinalizationRegistry<number>((id) => vertices.delete(id));
const expecting = new Set<object>();
let hub: NativeHub | undefined;

export function nativeHub(): NativeHub {
  return (hub ??= new native.StreamHub((id) => vertexOf(id)?.pump?.wake()));
}

/** Lets native code name a vertex, without keeping it alive. */
export function enrol(vertex: Vertex): void {
  vertices.set(vertex.id, new WeakRef(vertex));
  collected.register(vertex, vertex.id);
}

export function vertexOf(id: number): Vertex | undefined {
  return vertices.get(id)?.deref();
}

/** The process stays alive exactly while someone expects word from a native thread. */
export function setExpecting(who: object, isExpecting: boolean): void {
  const before = expecting.size > 0;
  if (isExpecting) expecting.add(who);
  else expecting.delete(who);
  if (before !== expecting.size > 0) nativeHub().keepProcessAlive(!before);
}

/** Ends every native thread, so that none runs on while the process is taken apart. */
export function stopThreads(): void {
  for (const reference of vertices.values()) {
    const vertex = reference.deref();
    if (vertex?.pump) vertex.node.stop();
  }
}
