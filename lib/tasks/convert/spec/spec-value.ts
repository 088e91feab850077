import { inspect } from 'node:util';
import { UsageError } from '../../../common/arguments';

/** A value in an out_spec. It knows its place, so that every error can name it. */
export class SpecValue {
  constructor(
    readonly value: unknown,
    private readonly file: string,
    private readonly path: string = '',
  ) {}

  get place(): string {
    return this.path ? `${this.file}, at ${this.path}` : this.file;
  }

  /** Whether it is left out, or `null`. */
  get isMissing(): boolean {
    return this.value === undefined || this.value === null;
  }

  get isMapping(): boolean {
    return typeof this.value === 'object' && this.value !== null && !Array.isArray(this.value);
  }

  fail(cause: string): never {
    throw new UsageError(`${this.place}: ${cause}`);
  }

  /** Fails with what the value should have been. */
  expected(takes: string): never {
    if (this.value === undefined) this.fail(`this is missing; it takes ${takes}`);
    this.fail(`this must be ${takes}, but is ${inspect(this.value, { depth: 1, breakLength: Infinity })}`);
  }

  /** The members of a mapping. With `known`, any other name is refused, since it is most likely misspelt. */
  entries(known?: readonly string[], noun: string = 'setting'): [name: string, value: SpecValue][] {
    if (!this.isMapping) this.expected('a mapping of names to values');
    const names = Object.keys(this.value as object);
    const unknown = known && names.find((name) => !known.includes(name));
    if (unknown !== undefined) this.get(unknown).fail(`there is no such ${noun}; there are ${known?.join(', ')}`);
    return names.map((name) => [name, this.get(name)]);
  }

  /** `entries` for a mapping that may be left out. */
  optionalEntries(known?: readonly string[]): [name: string, value: SpecValue][] {
    return this.isMissing ? [] : this.entries(known);
  }

  get(name: string): SpecValue {
    const mapping = this.value as Record<string, unknown>;
    const value = this.isMapping && Object.hasOwn(mapping, name) ? mapping[name] : undefined;
    return new SpecValue(value, this.file, this.path ? `${this.path} > ${name}` : name);
  }

  items(): SpecValue[] {
    if (!Array.isArray(this.value)) this.expected('a list');
    return this.value.map((item, i) => new SpecValue(item, this.file, `${this.path}[${i}]`));
  }

  text(): string {
    return typeof this.value === 'string' ? this.value : this.expected('a text');
  }

  integer(least: number, most: number): number {
    const value = this.value as number;
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    return this.expected(`an integer from ${least} to ${most}`);
  }
}
