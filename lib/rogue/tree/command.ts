import { checkOptions } from '../../common/arguments';
import { checkFunction } from './listeners';
import { NODE_OPTIONS, TreeNode, type NodeOptions } from './node';

/** The options of a `LocalCommand`. */
export interface CommandOptions<Args extends unknown[], Result> extends NodeOptions {
  /** What it does. */
  function: (...args: Args) => Result;
}

/* eslint-disable @typescript-eslint/no-unsafe-declaration-merging -- a class cannot declare that it is callable */
export interface LocalCommand<Args extends unknown[] = unknown[], Result = unknown> {
  /** Runs the command. */
  (...args: Args): Result;
}

/** An action in a tree. It is a function: `device.Open()`. */
export class LocalCommand<Args extends unknown[] = unknown[], Result = unknown> extends TreeNode {
  constructor(options: CommandOptions<Args, Result>) {
    super(checkOptions(options, [...NODE_OPTIONS, 'function']));
    const action = checkFunction('function', options.function);
    const callable = Object.setPrototypeOf((...args: Args) => action(...args), new.target.prototype) as this;
    return Object.defineProperties(callable, Object.getOwnPropertyDescriptors<TreeNode>(this));
  }

  /** The same as calling it, as in Rogue. */
  call(...args: Args): Result {
    return this(...args);
  }
}
