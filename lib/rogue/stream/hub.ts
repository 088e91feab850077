// What all graphs of one JavaScript thread share: the signal by which native threads announce a parcel, and the
// decision whether the process must stay alive for one.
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

/** Registers `vertex` under its id, so that native code can refer to it. This does not keep the vertex alive. */
export function enrol(vertex: Vertex): void {
  vertices.set(vertex.id, new WeakRef(vertex));
  collected.register(vertex, vertex.id);
}

export function vertexOf(id: number): Vertex | undefined {
  return vertices.get(id)?.deref();
}

/** Records whether `who` waits for a parcel from a native thread. The process stays alive as long as anyone does. */
export function setExpecting(who: object, isExpecting: boolean): void {
  const before = expecting.size > 0;
  if (isExpecting) expecting.add(who);
  else expecting.delete(who);
  if (before !== expecting.size > 0) nativeHub().keepProcessAlive(!before);
}

/** The replays and Fifos, each of which may have a native thread running. */
export function threadOwners(): Vertex[] {
  return [...vertices.values()].flatMap((reference) => reference.deref() ?? []).filter((vertex) => vertex.pump);
}
