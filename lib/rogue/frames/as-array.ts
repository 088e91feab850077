import { checkChoice, checkInteger, misuse } from '../../common/arguments';

const ARRAY_TYPES = {
  int8: Int8Array,
  int16: Int16Array,
  int32: Int32Array,
  int64: BigInt64Array,
  uint8: Uint8Array,
  uint16: Uint16Array,
  uint32: Uint32Array,
  uint64: BigUint64Array,
  float32: Float32Array,
  float64: Float64Array,
};

/** The typed array for each little-endian `NumberType`. */
export interface ArraysByType {
  /** Signed integers of 8 bits. */
  int8: Int8Array;
  /** Signed integers of 16 bits. */
  int16: Int16Array;
  /** Signed integers of 32 bits. */
  int32: Int32Array;
  /** Signed integers of 64 bits. */
  int64: BigInt64Array;
  /** Unsigned integers of 8 bits. */
  uint8: Uint8Array;
  /** Unsigned integers of 16 bits. */
  uint16: Uint16Array;
  /** Unsigned integers of 32 bits. */
  uint32: Uint32Array;
  /** Unsigned integers of 64 bits. */
  uint64: BigUint64Array;
  /** Single-precision numbers. */
  float32: Float32Array;
  /** Double-precision numbers. */
  float64: Float64Array;
}

/** How a number is stored in a payload. It is little-endian, or big-endian with the ending `be`, as in `'uint16be'`. */
export type NumberType = keyof ArraysByType | `${keyof ArraysByType}be`;

/** The typed array that holds numbers of a `NumberType`. */
export type ArrayOf<Type extends string> = Type extends keyof ArraysByType
  ? ArraysByType[Type]
  : Type extends `${infer Plain extends keyof ArraysByType}be`
    ? ArraysByType[Plain]
    : never;

/** A typed array of any `NumberType`. */
export type NumberArray = ArrayOf<NumberType>;

export interface ArrayType {
  readonly BYTES_PER_ELEMENT: number;
  new (length: number): ArrayOf<NumberType>;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): ArrayOf<NumberType>;
}

export const NUMBER_TYPES = Object.keys(ARRAY_TYPES).flatMap((name) => [name, `${name}be`]) as NumberType[];

export function arrayTypeOf(type: NumberType): ArrayType {
  return ARRAY_TYPES[(type.endsWith('be') ? type.slice(0, -2) : type) as keyof ArraysByType];
}

/** Whether the bytes of each number must be reversed to read it. */
export function needsSwap(type: NumberType): boolean {
  return type.endsWith('be') && arrayTypeOf(type).BYTES_PER_ELEMENT > 1;
}

/**
 * Gives a payload as numbers, from `byteOffset` on. Without `count` it takes all the remaining bytes, which must then
 * be a whole number of values.
 *
 * The result is a view on the same memory where that is possible. It is a copy if the numbers are not aligned in
 * memory, or are big-endian. So do not write to it in order to change the payload.
 */
export function asArray<Type extends NumberType>(
  bytes: ArrayBufferView,
  type: Type,
  byteOffset: number = 0,
  count?: number,
): ArrayOf<Type> {
  if (!ArrayBuffer.isView(bytes)) throw misuse('bytes', 'a Buffer or a typed array', bytes);
  const Values = arrayTypeOf(checkChoice('type', type, NUMBER_TYPES));
  const itemBytes = Values.BYTES_PER_ELEMENT;
  const available = bytes.byteLength - checkInteger('byteOffset', byteOffset, 0, bytes.byteLength);
  if (count === undefined && available % itemBytes !== 0) {
    throw new RangeError(
      `the ${available} bytes from byte ${byteOffset} on are not a whole number of ${type} values; give a count`,
    );
  }
  const most = Math.floor(available / itemBytes);
  const length = count === undefined ? most : checkInteger('count', count, 0, most);
  const start = bytes.byteOffset + byteOffset;
  if (start % itemBytes === 0 && !needsSwap(type)) return new Values(bytes.buffer, start, length) as ArrayOf<Type>;
  const values = new Values(length);
  const copy = Buffer.from(values.buffer);
  copy.set(new Uint8Array(bytes.buffer, start, copy.length));
  if (needsSwap(type)) copy[itemBytes === 2 ? 'swap16' : itemBytes === 4 ? 'swap32' : 'swap64']();
  return values as ArrayOf<Type>;
}
