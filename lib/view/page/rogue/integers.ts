// A payload as integers, for the page, which cannot use the library's `asArray` since that needs Node's Buffer.

const READERS = {
  uint8: (view, at) => view.getUint8(at),
  int8: (view, at) => view.getInt8(at),
  uint16: (view, at, isLittle) => view.getUint16(at, isLittle),
  int16: (view, at, isLittle) => view.getInt16(at, isLittle),
  uint32: (view, at, isLittle) => view.getUint32(at, isLittle),
  int32: (view, at, isLittle) => view.getInt32(at, isLittle),
} satisfies Record<string, (view: DataView, at: number, isLittle: boolean) => number>;

/** Such as `int16`, or `int16be` with the high byte first. */
export const INTEGER_TYPES: readonly string[] = Object.keys(READERS).flatMap((type) =>
  type.endsWith('8') ? type : [type, `${type}be`],
);

export const bytesOfType = (type: string): number => Number(type.replace(/\D/g, '')) / 8;

/** The bytes after the last whole value are left out. */
export function integersOf(bytes: Uint8Array, type: string): number[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const read = READERS[type.replace(/be$/, '') as keyof typeof READERS];
  const [size, isLittle] = [bytesOfType(type), !type.endsWith('be')];
  return Array.from({ length: Math.floor(bytes.length / size) }, (_, i) => read(view, i * size, isLittle));
}
