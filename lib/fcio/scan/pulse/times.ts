const TIME = /^\s*(\d+\.?\d*|\.\d+)(?:e([+-]?\d{1,2}))?\s*\*?\s*(ns|[uµμ]s|ms|s)\s*$/;
const EXPONENTS: Record<string, number> = { ns: 0, us: 3, µs: 3, μs: 3, ms: 6, s: 9 };

/** The nanoseconds in a text such as `10us`, `2.5 µs` or dspeed's `10*us`. Any other text gives NaN. */
export function nanosecondsOf(text: string): number {
  const match = TIME.exec(text);
  // The exponent goes into the text, since 0.136 * 1000 is not exactly 136 and a half must stay a half.
  return match ? Number(`${match[1]}e${Number(match[2] ?? 0) + EXPONENTS[match[3]]}`) : NaN;
}

/** Rounds as dspeed does: to the nearest integer, and a half to the even one. */
export function roundHalfToEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}
