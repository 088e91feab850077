export interface ArrayType<T> {
  readonly BYTES_PER_ELEMENT: number;
  new (length: number): T;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): T;
}

/** A frame as a typed array: a view where it is aligned for one, and otherwise a copy. */
export function viewOf<T extends ArrayBufferView>(Type: ArrayType<T>, frame: Uint8Array): T {
  const length = frame.length / Type.BYTES_PER_ELEMENT;
  const isAligned = frame.byteOffset % Type.BYTES_PER_ELEMENT === 0;
  return isAligned ? new Type(frame.buffer, frame.byteOffset, length) : copyOf(Type, frame, length);
}

/** A frame as a typed array of its own, shortened or filled with zeros to `length` values. */
export function copyOf<T extends ArrayBufferView>(
  Type: ArrayType<T>,
  frame: Uint8Array,
  length: number = frame.length / Type.BYTES_PER_ELEMENT,
): T {
  const array = new Type(length);
  new Uint8Array(array.buffer).set(frame.subarray(0, array.byteLength));
  return array;
}

export function toSeconds(nanoseconds: bigint): number {
  return Number(nanoseconds) / 1e9;
}
