import type { DataFormat } from '../../io/recognise';
import type { DamageReport, TaskOptions } from '../pass';

/** The options of `check`. Damage is its result, so that gives no process warning. */
export type CheckOptions = TaskOptions;

/** The suspicious things that `check` looks for. None of them is damage. */
export type WarningKind =
  'event_gap' | 'time_backwards' | 'card_error' | 'errored_frame' | 'missing_segment' | 'unknown_record';

/** One suspicious thing that `check` has found. */
export interface CheckWarning {
  /** What it is. */
  kind: WarningKind;
  /** Where the record starts. A missing segment has no offset. */
  offset?: number;
  /** The same in words. */
  message: string;
}

/** What `daqio check --json` prints for one input. */
export interface CheckResult {
  /** The file or peer; of a split run, its first segment. */
  path: string;
  /** The input's format. */
  format: DataFormat;
  /** The files, if there are several. */
  segments?: string[];
  /** Whether there is no damage. Warnings do not count. */
  ok: boolean;
  /** The number of whole records. */
  records: number;
  /** The sum of `lost_bytes` in `damage`. */
  lost_bytes: number;
  /** Each lost range, and the truncated end. */
  damage: DamageReport[];
  /** The first 1000 of each kind. */
  warnings: CheckWarning[];
  /** How many of each kind there are in all. */
  warning_counts: Partial<Record<WarningKind, number>>;
}
