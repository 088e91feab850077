import { misuse } from '../../common/arguments';
import { type ArrayOf, arrayTypeOf, asArray, NUMBER_TYPES, type NumberType } from './as-array';

/** One number, an array of a fixed length such as `'uint8[12]'`, or with `[]` an array of what the other fields leave. */
export type LayoutType = NumberType | `${NumberType}[${number | ''}]`;

/** A payload's fields in order, with no padding between them. A name that starts with `_` gives no column. */
export type FrameLayout = Readonly<Record<string, LayoutType>>;

/** No payload is larger. */
const MOST_BYTES = 2 ** 30;

export interface LayoutField {
  readonly name: string;
  readonly type: NumberType;
  readonly itemBytes: number;
  readonly isArray: boolean;
  /** The number of values. The `[]` field has none, since it depends on the payload. */
  readonly count: number | undefined;
  /** The bytes of the earlier fields, apart from the `[]` field. */
  readonly bytesBefore: number;
  readonly isAfterRest: boolean;
}

/** A checked layout. It tells whether a payload of some size fits, and where the fields then lie. */
export class PayloadLayout {
  readonly fields: LayoutField[] = [];
  /** The fields that give a column. */
  readonly columns: LayoutField[];
  /** The `[]` field. */
  readonly rest: LayoutField | undefined;
  /** The bytes of all fields but `rest`. */
  readonly fixedBytes: number = 0;

  constructor(entries: readonly (readonly [name: string, type: unknown])[]) {
    for (const [name, text] of entries) {
      const field = { name, ...parseType(name, text), bytesBefore: this.fixedBytes, isAfterRest: !!this.rest };
      this.checkName(name);
      if (field.count === undefined && this.rest) {
        throw new RangeError(`only one field of a layout can have [], but ${this.rest.name} and ${name} both have it`);
      }
      if (field.count === undefined) this.rest = field;
      this.fixedBytes += (field.count ?? 0) * field.itemBytes;
      this.fields.push(field);
    }
    if (this.fields.length === 0) throw new RangeError('a layout must have at least one field');
    if (this.fixedBytes > MOST_BYTES) throw new RangeError('the layout is larger than 1 GiB, the limit for a payload');
    this.columns = this.fields.filter(({ name }) => !name.startsWith('_'));
  }

  fits(size: number): boolean {
    const left = size - this.fixedBytes;
    return this.rest ? left >= 0 && left % this.rest.itemBytes === 0 : left === 0;
  }

  /** Says why a payload of this size does not fit, or gives undefined if it does. */
  misfit(size: number): string | undefined {
    if (this.fits(size)) return undefined;
    const step = this.rest?.itemBytes;
    const more = step === undefined ? '' : step === 1 ? ' or more' : ` plus a multiple of ${step}`;
    return `the payload has ${size} bytes, but the layout takes ${this.fixedBytes}${more}`;
  }

  /** The byte at which a field starts in a payload of `size` bytes that fits. */
  startOf(field: LayoutField, size: number): number {
    return field.bytesBefore + (field.isAfterRest ? size - this.fixedBytes : 0);
  }

  /** The number of a field's values in a payload of `size` bytes that fits. */
  countOf(field: LayoutField, size: number): number {
    return field.count ?? (size - this.fixedBytes) / field.itemBytes;
  }

  /** A field's values in one payload that fits. */
  read(field: LayoutField, payload: Uint8Array): ArrayOf<NumberType> {
    return asArray(payload, field.type, this.startOf(field, payload.length), this.countOf(field, payload.length));
  }

  /** As `--layout` takes it. */
  toString(): string {
    const lengthOf = ({ isArray, count }: LayoutField): string => (isArray ? `[${count ?? ''}]` : '');
    return this.fields.map((field) => `${field.name}:${field.type}${lengthOf(field)}`).join();
  }

  // A name such as '0' would change its place in an object, and other signs would need quoting in CSV.
  private checkName(name: string): void {
    if (!/^[A-Za-z_]\w*$/.test(name)) {
      throw misuse("a layout's field name", 'letters, digits and _, and not start with a digit', name, RangeError);
    }
    if (!name.startsWith('_') && this.fields.some((field) => field.name === name)) {
      throw new RangeError(`the layout has two fields named ${name}`);
    }
  }
}

function parseType(name: string, text: unknown): Pick<LayoutField, 'type' | 'itemBytes' | 'isArray' | 'count'> {
  const match = typeof text === 'string' ? /^\s*(\w+)\s*(\[\s*([1-9]\d*)?\s*\])?\s*$/.exec(text) : null;
  const type = NUMBER_TYPES.find((known) => known === match?.[1]);
  if (!match || !type) {
    const takes =
      'one of int8 to int64, uint8 to uint64, float32 and float64, with be for big-endian and [n] or [] for an array';
    throw misuse(
      `the type of the layout's field ${name}`,
      takes,
      text,
      typeof text === 'string' ? RangeError : TypeError,
    );
  }
  const isArray = match[2] !== undefined;
  const count = !isArray ? 1 : match[3] === undefined ? undefined : Number(match[3]);
  return { type, itemBytes: arrayTypeOf(type).BYTES_PER_ELEMENT, isArray, count };
}

function splitField(text: string): [name: string, type: string] {
  const parts = text.split(':');
  if (parts.length !== 2)
    throw misuse('each field of a layout', 'NAME:TYPE, such as samples:uint16[]', text, RangeError);
  return [parts[0].trim(), parts[1]];
}

/** Takes a `FrameLayout`, or the same as text: `frame:uint32,_pad:uint8[8],samples:uint16[]`. */
export function parseLayout(layout: unknown): PayloadLayout {
  if (layout instanceof PayloadLayout) return layout;
  if (typeof layout === 'string') return new PayloadLayout(layout.split(',').map(splitField));
  if (typeof layout === 'object' && layout !== null && !(Symbol.iterator in layout)) {
    return new PayloadLayout(Object.entries(layout));
  }
  throw misuse('layout', "an object such as { frame: 'uint32', samples: 'uint16[]' }", layout);
}
