// Who has frames under way. This is what keeps a running graph from being collected, and where failures are sent.
import { logFailure } from './logging';
import { downstream, isFifo, plan, shape } from './plan';
import type { Vertex } from './vertex';

const flows = new Set<Flow>();
/** Failures after a Fifo that no caller has been told of yet. */
const untold = new Map<Vertex, unknown>();

/** A `stream` has an end, which iterators are told of; a `wait` only hears of failures; a `watch` does neither. */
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

  /** The first failure counts. */
  fail(error: unknown): void {
    if (this.failure) return;
    this.failure = { error };
    this.onFailure?.();
  }

  /** For a flow that goes on after a failure. */
  takeFailure(): unknown {
    const { failure } = this;
    this.failure = undefined;
    return failure?.error;
  }

  /** Resolves once each Fifo has delivered what it holds, and what those before it pass to it. */
  async drain(matters: (fifo: Vertex) => boolean = () => true): Promise<void> {
    // The caller may be a slave, whose frame has yet to reach its siblings.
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

  /** Drains, has writers write, and ends. It rejects with the flow's failure. */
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

/** Call after any change of slaves. What is running is planned at once, and the rest when it is next used. */
export function reshaped(): void {
  shape.version++;
  for (const flow of flows) replan(flow.source);
}

/** Whether more frames came since the watch over each vertex last drained it. */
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

/** A slave after `fifo` has failed. Its sender has long returned, so whoever waits upstream is told, or comes next. */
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

/** For a failure that has reached a caller by another way. */
export function forgetFailuresBefore(targets: Vertex[]): void {
  for (const fifo of untold.keys()) if (leadsTo(fifo, targets)) untold.delete(fifo);
}
