import { logFailure } from '../stream/logging';
import { Device, variablesOf } from './device';
import { checkFunction, runAll, type VariableListener } from './listeners';
import type { NodeOptions, TreeNode } from './node';
import { LocalVariable } from './variable';

/** The top of a tree, named `root` by default. */
export class Root extends Device {
  /** Seconds since 1970. */
  readonly Time: LocalVariable<number> = this.add(
    new LocalVariable({ name: 'Time', mode: 'RO', localGet: () => Date.now() / 1000, pollInterval: 1 }),
  );
  /** @internal The listeners that write config channels. */
  readonly _recorders = new Set<VariableListener>();
  readonly #listeners = new Set<VariableListener>();
  #timers: NodeJS.Timeout[] | undefined;

  constructor(options: Partial<NodeOptions> = {}) {
    super({ ...options, name: options.name ?? 'root' });
  }

  /** Itself. */
  override get root(): this {
    return this;
  }

  /** Whether it has been started and not stopped. */
  get running(): boolean {
    return this.#timers !== undefined;
  }

  /** Starts polling the variables that have a `pollInterval`. That does not keep the process alive. */
  start(): void {
    if (this.#timers) return;
    this.#timers = [];
    this.#poll(this);
    for (const device of devicesOf(this)) device._onStart?.();
  }

  /** Stops polling, ends each replay and then closes each writer. Rejects if a write has failed. */
  async stop(): Promise<void> {
    this.#timers?.forEach(clearInterval);
    this.#timers = undefined;
    const devices = devicesOf(this);
    await Promise.all(devices.map((device) => device._stopSending?.()));
    const results = await Promise.allSettled(devices.map((device) => device._stopWriting?.()));
    for (const result of results) if (result.status === 'rejected') throw result.reason;
  }

  /** The same as `stop()`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.stop();
  }

  /** Calls `listener` with the path and the value, after each change of any variable in the tree. */
  addVarListener(listener: VariableListener): void {
    this.#listeners.add(checkFunction('listener', listener));
  }

  /** Undoes `addVarListener`. */
  delVarListener(listener: VariableListener): void {
    this.#listeners.delete(listener);
  }

  /** @internal */
  _listenersOf(variable: LocalVariable): VariableListener[] {
    return [...(variable.transient ? [] : this._recorders), ...this.#listeners];
  }

  /** @internal A node that comes late is polled and recorded like the others. */
  _adopt(node: TreeNode): void {
    // The first is added while this class's fields are still being made.
    if (!(#timers in this)) return;
    this.#poll(node);
    const recorded = variablesOf(node).filter((variable) => !variable.transient);
    runAll([...this._recorders].flatMap((record) => recorded.map((one) => () => record(one.path, one.value()))));
  }

  #poll(node: TreeNode): void {
    for (const variable of variablesOf(node).filter(({ pollInterval }) => pollInterval > 0)) {
      const poll = (): void => {
        try {
          variable.get();
        } catch (error) {
          logFailure(`pyrogue.Variable.${variable.path}`, error);
        }
      };
      this.#timers?.push(setInterval(poll, variable.pollInterval * 1000).unref());
    }
  }
}

/** The hooks that some built-in devices have for `start` and `stop`. */
interface Stoppable extends Device {
  _onStart?(): void;
  _stopSending?(): Promise<void>;
  _stopWriting?(): Promise<void>;
}

function devicesOf(node: TreeNode): Stoppable[] {
  return node instanceof Device ? [node, ...[...node.nodes.values()].flatMap(devicesOf)] : [];
}
