import type { CheckResult, WarningKind } from './types';

const MOST_LISTED_OF_A_KIND = 1000;

/** What `check` has found so far in one run. */
export type Findings = Pick<CheckResult, 'records' | 'warnings' | 'warning_counts'>;

/** Counts a warning, and lists it unless there are many. `describe` is called only in that case. */
export function addWarning(findings: Findings, kind: WarningKind, offset: number, describe: () => string): void {
  const count = (findings.warning_counts[kind] = (findings.warning_counts[kind] ?? 0) + 1);
  if (count <= MOST_LISTED_OF_A_KIND) findings.warnings.push({ kind, offset, message: describe() });
}
