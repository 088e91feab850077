// Tracks each source that has frames on their way through the graph. The set of flows keeps a running graph from being
// garbage collected, and tells which callers must hear of a failure.
import { logFailure } from './logging';
import { downstream, isFifo, plan, shape } from './plan';
import type { Vertex } from './vertex';

const flows = new Set<Flow>();
/** For each Fifo, a failure of one of its slaves that has not been thrown to any caller yet. */
const untold = new Map<Vertex, unknown>();

/**
 * A `stream` flow, such as a replay, reports its end and its failures to iterators. A `wait` flow, such as a `flush()`,
 * only receives failures. A `watch` flow only keeps its Fifos alive until they are empty.
 */
type FlowKind = 'stream' | 'wait' | 'watch';

/** Frames from one source, from the first being sent until the last has been delivered. */
export class Flow {
  failure: { error: unknown } | undefined;
  /** An iterator has been given the failure to throw. */
  isFailureTold: boolean = false;

  constructor(
    readonly source: Vertex,
    readonly kind: FlowKind,
    private readonly onFailure?: () => void,
  ) {
    if (kind === 'stream' || source.plannedAt !== shape.version) replan(source);
    flows.add(this);
  }

  get vertices(): Vertex[] {
    return [this.source, ...downstream(this.source)];
  }

  /** Records a failure, unless the flow has one already. */
  fail(error: unknown): void {
    if (this.failure) return;
    this.failure = { error };
    this.onFailure?.();
  }

  /** Returns the failure and clears it, for a flow that goes on afterwards. */
  takeFailure(): unknown {
    const { failure } = this;
    this.failure = undefined;
    return failure?.error;
  }

  /** Resolves once every Fifo is empty. They are drained from upstream down, since one Fifo can fill the next. */
  async drain(matters: (fifo: Vertex) => boolean = () => true): Promise<void> {
    // The caller may be a slave in the middle of a delivery. Its frame must reach the other slaves first.
    await Promise.resolve();
    for (let isDone = false; !isDone;) {
      isDone = true;
      for (const vertex of this.vertices) {
        const held = isFifo(vertex) && matters(vertex) && vertex.hooks.drain?.();
        if (!held) continue;
        if (vertex.isOnLoop) isDone = false;
        await held;
      }
    }
  }

  /** Drains the Fifos, flushes the writers and ends the flow. It rejects with the flow's failure, if there is one. */
  async finish(): Promise<void> {
    await this.drain();
    const { vertices } = this;
    for (const step of [() => throwUntold(vertices), ...vertices.map((vertex) => vertex.hooks.flush)]) {
      try {
        step?.();
      } catch (error) {
        this.failure ??= { error };
      }
    }
    flows.delete(this);
    if (this.kind === 'stream') this.announceEnd(vertices);
    if (this.failure) throw this.failure.error;
  }

  private announceEnd(vertices: Vertex[]): void {
    for (const vertex of vertices.filter(({ hooks }) => hooks.end)) {
      const goesOn = flowsInto([vertex]).some((flow) => flow.kind === 'stream');
      if (this.failure || !goesOn) vertex.hooks.end?.(this.failure);
      this.isFailureTold = true;
    }
  }
}

export function leadsTo(start: Vertex, targets: Vertex[]): boolean {
  return downstream(start).some((vertex) => targets.includes(vertex));
}

export function flowsInto(targets: Vertex[]): Flow[] {
  return [...flows].filter((flow) => flow.vertices.some((vertex) => targets.includes(vertex)));
}

export function replan(start: Vertex): void {
  plan(start, flows.size > 0);
}

/**
 * Call this after a slave has been connected or disconnected. Running graphs are planned again at once, and the others
 * when they are next used.
 */
export function reshaped(): void {
  shape.version++;
  for (const flow of flows) replan(flow.source);
}

/** For each watched vertex, whether it has received more frames since it was last drained. */
const watched = new Map<Vertex, boolean>();

/** Keeps the Fifos from `vertex` on, and the process, alive until they are empty. */
export function watch(vertex: Vertex): void {
  const isWatched = watched.has(vertex);
  watched.set(vertex, true);
  if (!isWatched) void keepWatch(new Flow(vertex, 'watch'));
}

async function keepWatch(flow: Flow): Promise<void> {
  while (watched.get(flow.source)) {
    watched.set(flow.source, false);
    await flow.drain();
  }
  watched.delete(flow.source);
  flows.delete(flow);
}

/**
 * Reports the failure of a slave behind `fifo`. The call that sent the frame returned long ago, so the failure goes to
 * the flows that lead into the Fifo. If there is none, it is logged, and thrown to the next caller that sends or
 * flushes.
 */
export function failBehind(fifo: Vertex, error: unknown): void {
  const listeners = flowsInto([fifo]).filter((flow) => flow.kind !== 'watch');
  for (const flow of listeners) flow.fail(error);
  if (listeners.length > 0 || untold.has(fifo)) return;
  untold.set(fifo, error);
  logFailure('pyrogue.stream.Fifo', error);
}

function throwUntold(vertices: Vertex[]): void {
  const fifo = vertices.find((vertex) => isFifo(vertex) && untold.has(vertex));
  if (!fifo) return;
  const error = untold.get(fifo);
  untold.delete(fifo);
  throw error;
}

export function throwUntoldAfter(master: Vertex): void {
  if (untold.size > 0) throwUntold(downstream(master));
}

/** Forgets the failures of the Fifos that lead to `targets`, once a caller has received them in another way. */
export function forgetFailuresBefore(targets: Vertex[]): void {
  for (const fifo of untold.keys()) if (leadsTo(fifo, targets)) untold.delete(fifo);
}
