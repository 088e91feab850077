import { checkString, misuse } from '../../common/arguments';
import type { Device } from './device';
import type { Root } from './root';

/** What every member of a tree has. */
export interface NodeOptions {
  /** Any text without a dot. */
  name: string;
  /** For people. */
  description?: string;
}

export const NODE_OPTIONS = ['name', 'description'] as const;

/** A device, variable or command in a tree. */
export abstract class TreeNode {
  /** Unique within its device. */
  declare readonly name: string;
  /** For people. */
  readonly description: string;
  /** @internal The underscore keeps clear of the names of children. */
  _parent: Device | undefined;

  constructor({ name, description = '' }: NodeOptions) {
    if (!/^[^.]+$/.test(checkString('name', name))) throw misuse('name', 'some text without a dot', name, RangeError);
    Object.defineProperty(this, 'name', { value: name, enumerable: true });
    this.description = checkString('description', description);
  }

  /** The device that it has been added to. */
  get parent(): Device | undefined {
    return this._parent;
  }

  /** The root of its tree, once it is in one. */
  get root(): Root | undefined {
    return this._parent?.root;
  }

  /** The names from the root on, with dots between them. */
  get path(): string {
    return this._parent ? `${this._parent.path}.${this.name}` : this.name;
  }
}
