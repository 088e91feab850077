import { checkOptions, checkString, misuse } from '../../common/arguments';
import { formatYaml } from '../config/format';
import { setEntry, type ConfigDict } from '../config/values';
import { NODE_OPTIONS, TreeNode, type NodeOptions } from './node';
import { LocalVariable } from './variable';

/** A class that has no name goes by that of its parent. */
const className = (kind: { name: string }): string =>
  kind.name || className(Object.getPrototypeOf(kind) as typeof kind);

/** Holds variables, commands and other devices. Use it as it is, or subclass it. */
export class Device extends TreeNode {
  readonly #nodes = new Map<string, TreeNode>();

  /** Its name is by default that of its class. */
  constructor(options: Partial<NodeOptions> = {}) {
    super({ ...checkOptions(options, NODE_OPTIONS), name: options.name ?? className(new.target) });
  }

  /** Its children by name, in the order in which they were added. */
  get nodes(): ReadonlyMap<string, TreeNode> {
    return this.#nodes;
  }

  /** Adds a child, which also becomes a property under its name, and returns it. */
  add<T extends TreeNode>(node: T): T {
    if (!(node instanceof TreeNode)) throw misuse('node', 'a Device, a LocalVariable or a LocalCommand', node);
    if (node.parent || node.root) throw new Error(`${node.path} is in a tree already`);
    if (this.#isWithin(node)) throw new Error(`${node.path} cannot be added to itself`);
    // A subclass's field of that name, which has no value yet, is where the child is meant to go.
    if (this.#nodes.has(node.name) || Reflect.get(this, node.name) !== undefined || node.name in Device.prototype) {
      throw new Error(`${this.path} has a member '${node.name}' already`);
    }
    this.#nodes.set(node.name, node);
    Object.defineProperty(this, node.name, { value: node, enumerable: true, configurable: true });
    node._parent = this;
    this.root?._adopt(node);
    return node;
  }

  /** The node at a path that starts with this device's name, such as `root.Reader.DataFile`. It throws if there is none. */
  getNode(path: string): TreeNode {
    const [first, ...names] = checkString('path', path).split('.');
    const childOf = (node: TreeNode | undefined, name: string): TreeNode | undefined =>
      node instanceof Device ? node.nodes.get(name) : undefined;
    const found = names.reduce(childOf, first === this.name ? this : undefined);
    if (!found) throw new RangeError(`there is no node at '${path}'`);
    return found;
  }

  /** Every variable in it and below it. */
  get variableList(): LocalVariable[] {
    return [...this.#nodes.values()].flatMap(variablesOf);
  }

  /** Sets the counters of this device, and of all devices below it, to 0. A subclass with counters overrides it. */
  countReset(): void {
    for (const node of this.#nodes.values()) if (node instanceof Device) node.countReset();
  }

  /** The present values of all that is below it, as the YAML of a config record. */
  getYaml(): string {
    // All are read first, since a listener of one may set another.
    for (const variable of this.variableList) if (!variable.transient) variable.get();
    return formatYaml({ [this.name]: this.#values() });
  }

  #values(): ConfigDict {
    const values: ConfigDict = {};
    for (const [name, node] of this.#nodes) {
      if (node instanceof Device) setEntry(values, name, node.#values());
      else if (node instanceof LocalVariable && !node.transient) setEntry(values, name, node.value());
    }
    return values;
  }

  #isWithin(node: TreeNode): boolean {
    return node === this || (this.parent !== undefined && this.parent.#isWithin(node));
  }
}

export function variablesOf(node: TreeNode): LocalVariable[] {
  return node instanceof Device ? node.variableList : node instanceof LocalVariable ? [node] : [];
}
