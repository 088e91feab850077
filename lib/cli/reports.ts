// What info and check share: a report on each run, as text or JSON, and after many runs a table.
import { listRuns } from '../io/inputs';
import { type ReportTask, reportsOn } from '../tasks/reports';
import { reportFailure, reportWarning } from './exit';
import type { Flags } from './flags';
import { print } from './output';
import { optionsOf, runTask } from './task';

export interface ReportPrinter<Result> {
  /** Sets the exit code, and may add to the result. */
  take(result: Result): void;
  text(result: Result): string;
  /** `failed` has the paths that could not be read. */
  table(results: readonly Result[], failed: readonly string[]): string;
  /** What `--json` prints for a run that could not be read. */
  failureJson?(path: string, error: { code: string | undefined; message: string }): object;
  /** Stands between the texts of two runs. */
  separator: string;
}

export function printReports<Result>(
  task: ReportTask,
  files: string[],
  flags: Flags,
  printer: ReportPrinter<Result>,
): Promise<void> {
  return runTask(async (hooks) => {
    const runs = listRuns(files, { segments: flags.segments, onWarning: reportWarning });
    const [results, failed]: [Result[], string[]] = [[], []];
    for await (const { path, result, failure, warnings } of reportsOn<Result>(task, runs, {
      ...optionsOf(flags),
      ...hooks,
    })) {
      warnings.forEach(reportWarning);
      if (result) {
        printer.take(result);
        const separator = results.length > 0 ? printer.separator : '';
        await print(flags.json ? `${JSON.stringify(result)}\n` : separator + printer.text(result));
        results.push(result);
      } else if (failure) {
        reportFailure(failure);
        failed.push(path);
        const json = flags.json && printer.failureJson?.(path, { code: failure.code, message: failure.message });
        if (json) await print(`${JSON.stringify(json)}\n`);
      }
    }
    if (!flags.json && runs.length > 1) await print(`\n${printer.table(results, failed)}`);
  });
}
