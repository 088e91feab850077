// Numbers as decimal text, straight into bytes. Each function returns where its text ends.

/** Of the longest number. */
export const MOST_DIGITS = 25;

const [ZERO, MINUS] = [0x30, 0x2d];
const BILLION = 1e9;

function putDigits(out: Uint8Array, at: number, value: number, count: number): number {
  for (let i = at + count - 1, rest = value >>> 0; i >= at; i--) {
    const tens = (rest / 10) >>> 0;
    out[i] = ZERO + rest - 10 * tens;
    rest = tens;
  }
  return at + count;
}

/** For 0 to 2^32 - 1. */
export function putUnsigned(out: Uint8Array, at: number, value: number): number {
  let count = 1;
  for (let limit = 10; value >= limit; limit *= 10) count++;
  return putDigits(out, at, value, count);
}

export function putText(out: Uint8Array, at: number, text: string): number {
  for (let i = 0; i < text.length; i++) out[at + i] = text.charCodeAt(i);
  return at + text.length;
}

/** The shortest text that reads back as the same double. */
export function putNumber(out: Uint8Array, at: number, value: number): number {
  if (value >>> 0 === value) return putUnsigned(out, at, value);
  if ((value | 0) !== value) return putText(out, at, String(value));
  out[at] = MINUS;
  return putUnsigned(out, at + 1, -value);
}

/** A 64-bit integer, given by its halves. It is negative if `high` is. */
export function putInt64(out: Uint8Array, at: number, low: number, high: number): number {
  if (high < 0) out[at++] = MINUS;
  const small = (high < 0 ? -low : low) >>> 0;
  const large = high < 0 ? -high - Number(low !== 0) : high;
  if (large === 0) return putUnsigned(out, at, small);
  // Long division by a billion in steps of 16 bits, where doubles are exact.
  const upper = large * 0x10000 + (small >>> 16);
  const lower = (upper % BILLION) * 0x10000 + (small & 0xffff);
  const billions = Math.floor(upper / BILLION) * 0x10000 + Math.floor(lower / BILLION);
  const front = Math.floor(billions / BILLION);
  const next =
    front > 0
      ? putDigits(out, putUnsigned(out, at, front), billions - front * BILLION, 9)
      : putUnsigned(out, at, billions);
  return putDigits(out, next, lower - Math.floor(lower / BILLION) * BILLION, 9);
}
