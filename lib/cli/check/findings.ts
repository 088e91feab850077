import type { DaqError } from '../../errors';
import { formatCount, printable } from '../text';

export type WarningKind =
  'event_gap' | 'time_backwards' | 'card_error' | 'errored_frame' | 'missing_segment' | 'unknown_record';

interface Warning {
  kind: WarningKind;
  /** Where the record starts. */
  offset: number | undefined;
  message: string;
}

// Of each kind. All are counted.
const KEPT = 1000;
const PRINTED = 10;

/** What `check` has found in one file. */
export class Findings {
  records: number = 0;
  readonly damage: DaqError[] = [];
  private readonly warnings: Warning[] = [];
  private readonly counts: Partial<Record<WarningKind, number>> = {};

  constructor(
    readonly path: string,
    private readonly format: string,
  ) {}

  warn(kind: WarningKind, offset: number | undefined, describe: () => string): void {
    const count = (this.counts[kind] = (this.counts[kind] ?? 0) + 1);
    if (count <= KEPT) this.warnings.push({ kind, offset, message: describe() });
  }

  toJSON(): object {
    const { path, format, records, damage, warnings, counts } = this;
    return {
      path,
      format,
      ok: damage.length === 0,
      records,
      lost_bytes: this.lostBytes(),
      damage,
      warnings,
      warning_counts: counts,
    };
  }

  toText(): string {
    const { path, damage } = this;
    const total = Object.values(this.counts).reduce((sum, count) => sum + count, 0);
    const verdict = damage.length === 0 ? 'ok' : `DAMAGED, ${formatCount(this.lostBytes())} bytes lost`;
    const warned = total === 0 ? '' : `, ${formatCount(total)} ${total === 1 ? 'warning' : 'warnings'}`;
    const lines = [
      `${path}: ${verdict}, ${formatCount(this.records)} whole records${warned}`,
      ...damage.map(({ message, code }) => `  damage: ${message.slice(path.length + 2)} (${code})`),
      ...Object.entries(this.counts).flatMap(([kind, count]) => this.warningLines(kind, count)),
    ];
    return lines.map((line) => `${printable(line)}\n`).join('');
  }

  private warningLines(kind: string, count: number): string[] {
    const shown = this.warnings.filter((warning) => warning.kind === kind).slice(0, PRINTED);
    const lines = shown.map(
      ({ offset, message }) => `  warning: ${offset === undefined ? '' : `at byte ${offset}: `}${message}`,
    );
    return count > PRINTED
      ? [...lines, `  warning: and ${formatCount(count - PRINTED)} more of the kind ${kind}`]
      : lines;
  }

  private lostBytes(): number {
    return this.damage.reduce((sum, error) => sum + error.lost_bytes, 0);
  }
}
