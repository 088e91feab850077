// The results of check as text.
import { holeReporter } from '../../tasks/check/check';
import type { CheckResult } from '../../tasks/check/types';
import { Exit } from '../exit';
import type { ReportPrinter } from '../reports';
import { counted, describeDamage, formatCount, formatTable, nameRun, printable, sumOf } from '../text';

const MOST_PRINTED_OF_A_KIND = 10;

const countWarnings = ({ warning_counts }: CheckResult): number => sumOf(Object.values(warning_counts), Number);

function warningLines({ warnings }: CheckResult, kind: string, count: number): string[] {
  const shown = warnings.filter((warning) => warning.kind === kind).slice(0, MOST_PRINTED_OF_A_KIND);
  const lines = shown.map(({ offset, message }) => (offset === undefined ? message : `at byte ${offset}: ${message}`));
  if (count > shown.length) lines.push(`and ${formatCount(count - shown.length)} more of the kind ${kind}`);
  return lines.map((line) => `  warning: ${line}`);
}

function text(result: CheckResult): string {
  const verdict = result.ok ? 'ok' : `DAMAGED, ${counted(result.lost_bytes, 'byte')} lost`;
  const warned = countWarnings(result) === 0 ? '' : `, ${counted(countWarnings(result), 'warning')}`;
  const lines = [
    `${nameRun(result)}: ${verdict}, ${counted(result.records, 'whole record')}${warned}`,
    ...result.damage.map((error) => `  damage: ${describeDamage(error, result)} (${error.code})`),
    ...Object.entries(result.warning_counts).flatMap(([kind, count]) => warningLines(result, kind, count)),
  ];
  return lines.map((line) => `${printable(line)}\n`).join('');
}

function table(results: readonly CheckResult[], failed: readonly string[]): string {
  const counts = (some: readonly CheckResult[]): string[] =>
    [sumOf(some, (one) => one.records), sumOf(some, (one) => one.lost_bytes), sumOf(some, countWarnings)].map(
      formatCount,
    );
  const damaged = results.filter(({ ok }) => !ok).length;
  const verdicts = [
    `${results.length - damaged} ok`,
    damaged && `${damaged} damaged`,
    failed.length && `${failed.length} unreadable`,
  ];
  return formatTable(2, [
    ['file', 'result', 'records', 'lost bytes', 'warnings'],
    ...results.map((result) => [nameRun(result), result.ok ? 'ok' : 'DAMAGED', ...counts([result])]),
    ...failed.map((path) => [path, 'UNREADABLE']),
    ['total', verdicts.filter(Boolean).join(', '), ...counts(results)],
  ]);
}

export function checkPrinter(): ReportPrinter<CheckResult> {
  const addHoles = holeReporter();
  const take = (result: CheckResult): void => {
    if (!addHoles(result).ok) process.exitCode ||= Exit.dataLost;
  };
  return { take, text, table, separator: '', failureJson: (path, error) => ({ path, ok: false, error }) };
}
