// Numbers as text for people, and back. The viewer's page uses these too, so they need nothing of Node.

export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function formatBytes(bytes: number): string {
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1) * 1.0005) / 3), 4);
  return power === 0 ? `${Math.round(bytes)} B` : `${(bytes / 1000 ** power).toPrecision(3)} ${' kMGT'[power]}B`;
}

export function formatDuration(seconds: number): string {
  if (seconds > 0 && seconds < 0.001) return `${(seconds * 1e6).toFixed(1)} µs`;
  if (seconds < 1) return `${(seconds * 1000).toFixed(1)} ms`;
  if (seconds < 120) return `${seconds.toFixed(2)} s`;
  const minutes = Math.floor(seconds / 60);
  return minutes < 120
    ? `${minutes} min ${Math.floor(seconds % 60)} s`
    : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** The numbers of a list such as `0,3,8-11` or `0,3,8:12`, each once, or undefined if it is no such list. */
export function parseNumberList(text: string): number[] | undefined {
  const numbers = new Set<number>();
  for (const part of text.split(',')) {
    const [, first, mark, second = first] = /^\s*(\d{1,4})(?:([-:])(\d{1,4}))?\s*$/.exec(part) ?? [];
    const end = Number(second) + (mark === ':' ? 0 : 1);
    if (!(Number(first) < end)) return undefined;
    for (let number = Number(first); number < end; number++) numbers.add(number);
  }
  return [...numbers];
}

/** The text that `parseNumberList` reads to the same numbers, in the same order. */
export function formatNumberList(numbers: readonly number[]): string {
  const parts: string[] = [];
  for (let first = 0, last = 0; first < numbers.length; first = ++last) {
    while (numbers[last + 1] === numbers[last] + 1) last++;
    parts.push(last - first < 2 ? numbers.slice(first, last + 1).join(',') : `${numbers[first]}-${numbers[last]}`);
  }
  return parts.join(',');
}

/** A count with its noun, such as `1 record` or `2,000 records`. */
export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** Escapes control characters, so that a file's name or content cannot drive the terminal or forge a line in a log. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

/** Nanoseconds since 1970 in ISO 8601, with all nine digits. */
export function formatTime(nanoseconds: bigint): string {
  const fraction = ((nanoseconds % 1_000_000_000n) + 1_000_000_000n) % 1_000_000_000n;
  const second = new Date(Number((nanoseconds - fraction) / 1_000_000n)).toISOString().replace('.000Z', '');
  return `${second}.${String(fraction).padStart(9, '0')}Z`;
}
