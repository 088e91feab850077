import { formatBytes, formatDuration } from './text';

const REDRAW_MS = 100;
const BAR_WIDTH = 24;
const CLEAR_LINE = '\r\x1b[K';

/** One line on standard error, if that is a terminal, with the rate and, where the total is known, the time left. */
export class Progress {
  private readonly startedAt: number = performance.now();
  private drawnAt: number = -Infinity;

  constructor(private readonly totalBytes?: number) {}

  /** `bytes` is how far the input has been read. */
  update(bytes: number): void {
    const now = performance.now();
    if (!process.stderr.isTTY || now - this.drawnAt < REDRAW_MS) return;
    this.drawnAt = now;
    const rate = bytes / Math.max((now - this.startedAt) / 1000, 0.001);
    const parts = [formatBytes(bytes), `${formatBytes(rate)}/s`];
    if (this.totalBytes && bytes > 0 && bytes <= this.totalBytes) {
      const share = bytes / this.totalBytes;
      const bar = '#'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '-');
      parts.unshift(`[${bar}] ${Math.floor(100 * share)}%`);
      parts.push(`${formatDuration(Math.ceil((this.totalBytes - bytes) / rate))} left`);
    }
    process.stderr.write(CLEAR_LINE + parts.join('  ').slice(0, (process.stderr.columns || 80) - 1));
  }

  /** Takes the line away. */
  finish(): void {
    if (this.drawnAt > -Infinity) process.stderr.write(CLEAR_LINE);
  }
}

/** What a message starts with, so that it does not run on from a progress line. */
export function freshLine(): string {
  return process.stderr.isTTY ? CLEAR_LINE : '';
}
