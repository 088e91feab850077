type ViewConstructor = new (memory: ArrayBufferLike, start: number, length: number) => Buffer;

/** Buffer's own constructor, without the argument checks that would cost more than all the rest of a small record. */
export const View = (Buffer as unknown as { [Symbol.species]: ViewConstructor })[Symbol.species];

export function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}
